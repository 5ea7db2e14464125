import pytest
from hypothesis import given
from hypothesis import strategies as st
from measures import PLAN_HEADER

from tts_cli import Row, Synthesizer, TtsError
from tts_cli.prosody.planfile import HEADER, PlanReader, format_plan

WANTED = [Row("lv4", 200.5, "51", 100, 180), Row("pause", 90)]


def read(text):
    return [row for plan in PlanReader([text]) for row in plan.rows]


@pytest.mark.parametrize(
    "text",
    [
        "# note\n\n" + PLAN_HEADER + "lv4\t200.5\t51\t100\t180\npause\t90",
        "syllable ms shape low_hz high_hz\nlǜ  200.5 51 100 180 # falls\nPause 90\n",
        'Syllable,ms,shape,low_hz,high_hz\n"lü4",200.5,51,100,180\n,,,,\npause,90,,,\n',
        PLAN_HEADER + "ｌｖ４\t２００．５\t51.0\t100\t180\npause\t90.0",
        "syllable;ms;shape;low_hz;high_hz\nlv4;200,5;51;100;180\npause;90;;;\n",
        "ms\tnote\tsyllable\tshape\thigh_hz\tlow_hz\n200.5\tx\tlv4\t51\t180\t100\n90\t\tpause\n",
    ],
)
def test_plans_are_read_as_people_save_them(text):
    assert read(text) == WANTED


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("xyz1\t200\t55\t100\t180", "pinyin"),
        ("ma1\t-5\t55\t100\t180", "ms must"),
        ("ma1\tnan\t55\t100\t180", "ms must"),
        ("ma1\t1e9\t55\t100\t180", "ms must"),
        ("ma1\t200\t56\t100\t180", "shape"),
        ("ma1\t200\t55\t180\t100", "swap"),
        ("ma1\t200\t55\t100", "high_hz"),
        ("ma1\t200\t55\t100\t180\t3", "more cells"),
        ("pause", "ms must"),
    ],
)
def test_a_bad_row_is_quoted_with_its_line(row, cause):
    with pytest.raises(TtsError, match=f"line 2 .*{row.split()[0]}.*{cause}"):
        read(PLAN_HEADER + row)


def test_our_own_plans_survive_losing_their_tabs_and_being_joined():
    (plan,) = Synthesizer("gcin").plan("你好吗")
    assert read(2 * (HEADER + format_plan(plan)).expandtabs()) == 2 * list(plan.rows)


def test_a_plan_needs_its_header():
    with pytest.raises(TtsError, match="header"):
        read("ma1\t200\t55\t100\t180")


@given(
    st.text("你好吗天气很不一个儿花，。？！3a\n ", max_size=30),
    st.sampled_from([0.25, 1, 4]),
    st.sampled_from([-12, 0, 12]),
)
def test_a_printed_plan_reads_back_the_same(text, rate, pitch):
    plans = list(
        Synthesizer("gcin", rate=rate, pitch_semitones=pitch, emotion="fearful").plan(text)
    )
    read_back = PlanReader([HEADER, *map(format_plan, plans)])
    assert [plan.rows for plan in read_back] == [plan.rows for plan in plans]


@given(
    st.lists(st.sampled_from(["ma1", "pause", "200", "55", "-", "#", "\t", "\n", " ", '"', "inf"]))
    | st.text()
)
def test_any_text_gives_rows_or_a_one_line_error(pieces):
    try:
        assert all(row.duration_ms >= 0 for row in read(HEADER + "".join(pieces)))
    except TtsError as error:
        assert len(str(error).splitlines()) == 1


def test_a_long_plan_without_comments_comes_in_pieces():
    plans = list(PlanReader([PLAN_HEADER + "ma1\t1000\t55\t100\t180\n" * 1000]))
    assert len(plans) == 4 and sum(plan.duration_ms for plan in plans) == 1_000_000
