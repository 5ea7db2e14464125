import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from measures import level_db, median_hz, sound_of
from speechd_client import COMMAND, Client

LONG = "今天天气很好，我们去公园散步吧。" * 200


@pytest.fixture(scope="module")
def resident(gcin):
    with Client() as client:
        yield client


@pytest.fixture
def module(resident):
    modes = {"punctuation_mode": "none", "spelling_mode": "off", "cap_let_recogn": "none"}
    resident.set(rate=0, pitch=0, pitch_range=0, volume=100, voice="male1", **modes)
    return resident


def is_speech(heard):
    return heard.ending == "702 END" and len(heard.samples) > 2500 and heard.samples.max() > 0.02


def assert_same(heard, done):
    """But for the last pause, which the module cuts short."""
    assert len(heard.samples) > 2500
    assert np.allclose(
        heard.samples[:-1000], sound_of(done)[: len(heard.samples) - 1000], atol=2e-4
    )


def test_it_speaks_as_say_does(module, cli):
    assert_same(module.hear("<speak>你好，2点见。</speak>"), cli("say", "你好，2点见。", "-o", "-"))


def test_rate_pitch_and_volume(module):
    usual = module.hear("今天天气很好").samples
    module.set(rate=100, pitch=100, volume=0)
    changed = module.hear("今天天气很好").samples
    assert len(changed) == pytest.approx(len(usual) / 3, rel=0.1)
    assert median_hz(changed) / median_hz(usual) == pytest.approx(2**0.5, rel=0.1)
    module.set(rate="nan", pitch="NULL", volume=0)
    assert level_db(module.hear("今天天气很好").samples) == pytest.approx(
        level_db(usual) - 6, abs=0.2
    )


def test_marks_come_in_their_place_in_the_sound(module):
    heard = module.hear(
        '<speak><mark name="0:1"/>你好<break time="1s"/>'
        '<mark name="3:4"/>世界<mark name="end"/></speak>'
    )
    assert list(heard.marks) == ["0:1", "3:4", "end"]
    first, second, last = heard.marks.values()
    assert first == 0 and len(heard.samples) - last < 1500
    assert not heard.samples[second - 12_000 : second - 500].any()
    assert heard.samples[second : second + 4000].any()


def test_a_line_end_is_a_pause_in_text_and_nothing_in_a_tag(module):
    def length(body):
        return len(module.hear(f"<speak>{body}</speak>").samples)

    assert length('一<mark name="a"/>\n<mark name="b"/>二') == length("一\n二") > length("一二")
    assert length('<prosody\n rate="50%">好</prosody>') == length(
        '<prosody rate="50%">好</prosody>'
    )


def test_another_voice_speaks_while_an_index_is_rebuilt(small_voice):
    (small_voice / "pitchmarks/ma1.PointProcess").touch()
    with Client() as module:
        stand_in, deadline = module.hear("妈妈"), time.monotonic() + 120
        assert is_speech(stand_in)
        while np.array_equal(module.hear("妈妈").samples, stand_in.samples):
            assert time.monotonic() < deadline
            time.sleep(0.2)


def test_stop_ends_the_message_and_the_next_is_whole(module):
    usual = module.hear("你好").samples
    module.begin(LONG)
    module.reply()
    module.send("STOP")
    heard = module.listen()
    assert heard.ending == "703 STOP" and len(heard.samples) < 100_000
    module.send("STOP")  # with nothing to stop, there is no answer
    assert np.array_equal(module.hear("你好").samples, usual)


def test_pause_waits_for_a_mark_to_resume_from(module):
    module.begin(f'<speak>{LONG[:64]}<mark name="__spd_0"/>{LONG}</speak>')
    module.send("PAUSE")
    heard = module.listen()
    assert (heard.ending, heard.marks) == ("704 PAUSE", {"__spd_0": len(heard.samples)})
    module.begin(LONG)
    module.send("PAUSE")
    assert module.listen().ending == "704 PAUSE"


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("CHAR", "，", "逗号"),
        ("CHAR", ".", "点"),
        ("CHAR", "<", "小于号"),
        ("CHAR", "space", "空格"),
        ("CHAR", "A", "A"),
        ("KEY", "_", "下划线"),
        ("KEY", "control_alt_delete", "控制键 交替键 删除"),
        ("KEY", "kp-enter", "小键盘 回车"),
        ("SPEAK", "<speak> </speak>", "空白"),
    ],
)
def test_keys_and_characters_have_names(module, kind, text, words):
    assert len(module.hear(text, kind).samples) == pytest.approx(
        len(module.hear(words).samples), rel=0.05
    )


def test_modes(module, cli):
    plain = len(module.hear("a", "CHAR").samples)
    module.set(cap_let_recogn="spell", punctuation_mode="all")
    assert len(module.hear("A", "CHAR").samples) > 1.5 * plain
    assert_same(module.hear("好，好"), cli("say", "好，好", "--punctuation", "all", "-o", "-"))
    spelled = cli("say", "张", "--spell", "-o", "-")
    assert_same(module.hear("张", "CHAR"), spelled)
    module.set(spelling_mode="on")
    assert_same(module.hear("<speak>张</speak>"), spelled)


@pytest.mark.parametrize(
    "text",
    [
        "😀",
        "こんにちは",
        "…",
        "*",
        "\x01",
        "\ud800",
        ".\n.\n..",
        "<speak>你 & <我</s>",
        "<speak>",
        "</speak>",
    ],
)
def test_odd_text_is_spoken(module, text):
    assert is_speech(module.hear(text))


def test_marks_survive_bad_markup(module):
    heard = module.hear('<speak>你<mark name="a"/><prosody rate="odd">好 & 走</speak>')
    assert is_speech(heard) and list(heard.marks) == ["a"]


@given(kind=st.sampled_from(["SPEAK", "CHAR", "KEY", "SOUND_ICON"]), text=st.text(max_size=12))
def test_no_text_leaves_it_mute(module, kind, text):
    assert is_speech(module.hear(text, kind))


def test_other_commands(module):
    assert {b"200-gcin\tzh\tnone", b"200-neural\tzh\tnone"} < set(module.ask("LIST VOICES"))
    assert module.ask("LIST VOICES en") == [b"304 CANT LIST VOICES"]
    assert module.tell("LOGLEVEL", "log_level=3") == [b"203 OK LOGLEVEL SET"]
    assert module.ask("DEBUG OFF ") == [b"200 OK DEBUGGING OFF"]
    assert module.ask("DANCE") == [b"300 ERR UNKNOWN COMMAND"]


def test_voices_by_name_and_by_configuration(small_voice, cli, tmp_path):
    (tmp_path / "module.conf").write_text('AddVoice "zh" "FEMALE1" "average"\n')
    with Client(*COMMAND, tmp_path / "module.conf") as module:
        sounds = []
        for voice, name in [
            ("male1", "NULL"),
            ("male1", "chen"),
            ("female1", ""),
            ("male1", "average"),
            ("female2", ""),
            ("male1", "neural"),
        ]:
            module.set(voice=voice, synthesis_voice=name)
            sounds.append(module.hear("妈妈").samples.tobytes())
        assert sounds[0] == sounds[1] != sounds[2] == sounds[3] != sounds[4] == sounds[5]
        assert module.ask("QUIT") == [b"210 OK QUIT"] and module.process.wait(30) == 0


def test_damaged_files_and_no_voice_still_leave_speech(gcin, own_home):
    (own_home / "voices/gcin").mkdir(parents=True)
    for name in ("config.toml", "dictionary.txt", "voices/gcin/voice.toml"):
        (own_home / name).write_text("= \0 [")
    with Client() as module:
        assert len(module.hear("你好，世界").samples) > 15_000
        module.process.stdin.close()
        assert module.process.wait(30) == 0
