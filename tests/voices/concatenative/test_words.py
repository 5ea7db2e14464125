"""Voices cut from words. The words are spoken by gcin, so their true cuts are known."""

import shutil
from pathlib import PurePath

import numpy as np
import parselmouth
import pytest
import soundfile
from filelock import FileLock
from hypothesis import given
from hypothesis import strategies as st
from measures import assert_refused, median_hz, sound_of
from parselmouth.praat import call

from tts_cli import Synthesizer, TtsError
from tts_cli.building.banks.collecting import find_recordings
from tts_cli.voices.concatenative.file_names import word_of_file
from tts_cli.voices.concatenative.marks.automatic import mark_word
from tts_cli.voices.concatenative.marks.cuts import Cut, format_cuts, parse_cuts
from tts_cli.voices.timing import time_rows

# What each file says, where its name does not tell.
# The aligner cannot tell readings as close as zhang and chang, so these are far apart.
SAID = {"乐": "yue4", "率": "shuai4", "好": "hao3", "ni3hao3": "ni2 hao3"}
WORDS = "银行 天气 今天 明天 公园 朋友 我们 希望 学生 老师 喜欢 时间 中国 问题 气球 天空 工作 电话"
LEAD = 7200


def spoken_word(text, **options):
    return next(Synthesizer("gcin", style="citation", **options).speak(text))


@pytest.fixture(scope="module")
def recordings(gcin, tmp_path_factory):
    folder = tmp_path_factory.mktemp("words")
    for name in (*WORDS.split(), *SAID):
        # Slower and higher than a plan would be, so that following the recording shows.
        samples = spoken_word(SAID.get(name, name), rate=0.8 if name == "银行" else 1).samples
        soundfile.write(folder / f"{name}.wav", np.pad(samples, (LEAD, 0)), 24000)
    return folder


@pytest.fixture(scope="module")
def original(recordings, cli, run_dir):
    """Imported once, for all parallel workers."""
    home = run_dir / "words-home"
    with FileLock(run_dir / "words.lock"):
        if not (home / "voices/mei").exists():
            done = cli("voice", "import", "mei", recordings, env={"MANDARIN_TTS_HOME": str(home)})
            assert done.returncode == 0 and "from 22 words" in done.out, done.err
    return home / "voices/mei"


@pytest.fixture
def mei(original, own_home):
    return shutil.copytree(original, own_home / "voices/mei")


def cuts_of(voice, word):
    return parse_cuts((voice / f"words/{word}.TextGrid").read_bytes(), 10**6)


def sources(text):
    """The word that each syllable is taken from."""
    synthesizer = Synthesizer("mei")
    index = synthesizer.voice.index
    numbers = index.word_units.word[
        synthesizer.voice.lay_out(next(synthesizer.plan(text)).rows).units
    ]
    return [PurePath(index.word_files[number]).stem if number >= 0 else "" for number in numbers]


def say(cli, text, *more):
    return cli("say", "-v", "mei", text, "-o", "-", *more)


def test_words_are_cut_where_their_syllables_meet(original):
    misses_ms = []
    for word in WORDS.split()[1:]:
        timing, (first, second) = time_rows(spoken_word(word).plan.rows), cuts_of(original, word)
        heard, planned = second.end - second.start, timing.ends[1] - timing.starts[1]
        assert first.end <= second.start
        misses_ms.append(abs(heard - planned) / 24)
    assert np.median(misses_ms) < 25 and max(misses_ms) < 110


def test_the_reading_is_the_one_that_was_said(original):
    for word, said in {**SAID, "银行": "yin2 hang2", "朋友": "peng2 you5"}.items():
        assert " ".join(cut.syllable for cut in cuts_of(original, word)) == said


def test_a_recorded_word_is_used_whole_and_a_take_goes_where_it_belongs(mei):
    assert sources("我们希望明天天气很好")[:8] == [
        w for w in ("我们", "希望", "明天", "天气") for _ in "ab"
    ]
    assert sources("天才")[0] in ("天气", "天空") and sources("冬天")[1] in ("今天", "明天")
    assert sources("天津")[0] == "天气" and sources("天高")[0] == "天空"


@pytest.mark.real_speaker
def test_a_flash_card_is_as_it_was_recorded_and_options_still_apply(cli, recordings, mei):
    real = parselmouth.Sound(str(recordings / "银行.wav"))
    card = sound_of(say(cli, "银行"))
    tracks = [
        each.to_pitch(0.005).selected_array["frequency"]
        for each in (real, parselmouth.Sound(card, 24000))
    ]
    heard, ours = (np.trim_zeros(each) for each in tracks)
    assert len(ours) == pytest.approx(len(heard), rel=0.08)
    pairs = np.array([pair for pair in zip(heard, ours, strict=False) if all(pair)])
    semitones = 12 * np.abs(np.log2(pairs[:, 0] / pairs[:, 1]))
    assert len(pairs) > 100 and np.median(semitones) < 0.5 and np.percentile(semitones, 90) < 1.5
    higher = sound_of(say(cli, "银行", "--pitch", 4))
    assert median_hz(higher) / median_hz(card) == pytest.approx(2 ** (4 / 12), rel=0.03)


@pytest.mark.parametrize("text", ["银行", "冬天？", "今天我们去公园，花儿很好看。"])
def test_a_saved_plan_sounds_as_its_text_does(cli, mei, text):
    plan = cli("plan", "-v", "mei", text).out
    assert cli("say", "--plan", "-", "-o", "-", stdin=plan).stdout == say(cli, text).stdout


def shorten_in_praat(voice, form):
    path = voice / "words/天气.TextGrid"
    grid = parselmouth.read(str(path))
    call(grid, "Insert boundary", 1, (cuts_of(voice, "天气")[1].end - 2400) / 24000)
    call(grid, "Set interval text", 1, 3, "qì")
    call(grid, "Insert point tier", 1, "备注")
    call(grid, "Insert point", 1, 0.1, '太长 "𠮷"')
    call(grid, f"Save as {form} file", str(path))


@pytest.mark.parametrize("form", ["text", "short text", "binary"])
def test_cuts_are_read_in_each_form_that_praat_saves(mei, form):
    first, second = cuts_of(mei, "天气")
    shorten_in_praat(mei, form)
    assert cuts_of(mei, "天气") == [first, second._replace(end=second.end - 2400)]


def test_cuts_corrected_in_praat_are_heard_at_once_and_kept(cli, mei):
    path, before = mei / "words/天气.TextGrid", say(cli, "天气").stdout
    marks = (mei / "words/天气.PointProcess").read_bytes()
    shorten_in_praat(mei, "text")
    saved, done = path.read_bytes(), say(cli, "天气")
    assert "rebuilding" in done.err and 1500 < (len(before) - len(done.stdout)) / 2 < 3000
    assert (mei / "words/天气.PointProcess").read_bytes() != marks
    assert "1 with your own" in cli("voice", "rebuild", "mei").out and path.read_bytes() == saved
    assert "1 words with corrected" in cli("voice", "remove", "mei", stdin="n").err


def test_damaged_cuts_are_named_and_kept_and_deleted_ones_come_back(cli, mei):
    path = mei / "words/天气.TextGrid"
    automatic = path.read_bytes()
    path.write_bytes(damaged := automatic.replace(b"qi4", b"qi"))
    done = cli("voice", "rebuild", "mei")
    assert done.returncode == 1 and "天气.TextGrid: 'qi' is no syllable" in done.err
    assert path.read_bytes() == damaged and say(cli, "天气").returncode == 0
    path.unlink()
    assert say(cli, "你好").returncode == 0 and path.read_bytes() == automatic


def test_an_exported_voice_sounds_the_same(cli, mei, tmp_path):
    cli("voice", "export", "mei", tmp_path / "a.voice")
    assert cli("voice", "install", "lin", "--from", tmp_path / "a.voice").returncode == 0
    assert cli("say", "-v", "lin", "今天天气好", "-o", "-").stdout == say(cli, "今天天气好").stdout


def test_words_join_a_voice_of_syllables_whose_files_stay(cli, recordings, small_voice, tmp_path):
    (folder := tmp_path / "more").mkdir()
    shutil.copy(recordings / "银行.wav", folder)
    shutil.copy(recordings / "好.wav", folder / "莫名其妙.wav")
    soundfile.write(folder / "安静.wav", np.zeros(24000), 24000)
    with (small_voice / "voice.toml").open("a") as file:
        file.write("# my note\n")
    before = {path: path.read_bytes() for path in small_voice.glob("[up]*/*")}
    done = cli("voice", "import", "gcin", folder, "--add")
    assert "14 units from 1 words" in done.out
    assert "does not seem to say mo4 ming2" in done.err and "安静.wav: it is silent" in done.err
    description = (small_voice / "voice.toml").read_text()
    assert (
        "format = 3" in description and "format = 1" not in description and "my note" in description
    )
    assert before == {path: path.read_bytes() for path in small_voice.glob("[up]*/*")}
    soundfile.write(folder / "莫名其妙.wav", spoken_word("莫名其妙").samples, 24000)
    done = cli("voice", "import", "gcin", folder, "--add")
    assert "the voice has 银行" in done.err and "from 2 words" in done.out


def test_cuts_come_with_the_take_that_they_lie_beside(tmp_path):
    for folder, words in {"new": "你好 天气", "old": "你好 天气", "cuts": ""}.items():
        (tmp_path / folder).mkdir()
        for word in words.split():
            soundfile.write(tmp_path / folder / f"{word}.wav", np.zeros(9900), 24000)
    old, own = (format_cuts([Cut("ni2", start, 5000)], 9900) for start in (900, 1800))
    for name, grid in {"old/你好": old, "old/天气": old, "cuts/天气": own}.items():
        (tmp_path / f"{name}.TextGrid").write_bytes(grid)
    found, _ = find_recordings(tmp_path)
    assert not found["你好"].own_cuts and found["天气"].own_cuts == own


def test_a_word_is_checked_and_plotted(cli, mei, tmp_path):
    assert "from 22 words" in cli("voice", "check", "mei").out
    done = cli("voice", "marks", "mei", "银行", cwd=tmp_path)
    assert "银行.TextGrid" in done.out and (tmp_path / "mei-银行.png").read_bytes()[1:4] == b"PNG"
    assert_refused(cli("voice", "marks", "mei", "火车"), "no recording")


@pytest.mark.parametrize(
    ("name", "stem"),
    {
        "cmn-银行": "银行",
        "012_银行 (1)": "银行",
        "Yínháng": "yin2hang2",
        "007_yin2_hang2": "yin2hang2",
        "朋友 peng2you": "朋友_peng2you5",
        "花儿_huar1": None,
        "行": "行",
        "行_hang2": None,
        "ma1": None,
        "越_越_": None,
        "take one": None,
        "T恤": None,
        "卡拉OK": None,
        "3号": None,
        "003号": "号",
        "12银行": "银行",
        "银行Yínháng": "银行_yin2hang2",
        "好" * 13: None,
    }.items(),
)
def test_names_of_words(name, stem):
    word = word_of_file(PurePath(name + ".wav"))
    assert (word and word.stem) == stem
    assert not word or word_of_file(PurePath(word.stem + ".flac")) == word


@given(st.lists(st.tuples(st.integers(0, 3000), st.integers(800, 9000)), min_size=1, max_size=6))
def test_cuts_come_back_as_they_were_written(spans):
    edges = np.cumsum(spans).reshape(-1, 2).tolist()
    cuts = [Cut("huar1", start, end) for start, end in edges]
    assert parse_cuts(format_cuts(cuts, cuts[-1].end), cuts[-1].end) == cuts


@given(st.integers(0, 600), st.integers(0, 40), st.binary(max_size=12))
def test_any_damage_to_cuts_is_refused_or_leaves_them_inside_the_word(place, lost, junk):
    whole = format_cuts([Cut("ni2", 900, 5000), Cut("hao3", 5000, 9000)], 9900)
    try:
        cuts = parse_cuts(whole[:place] + junk + whole[place + lost :], 9900)
    except TtsError as error:
        assert ";" in str(error)
    else:
        assert all(0 <= cut.start < cut.end <= 9900 for cut in cuts)


def test_a_voice_may_have_its_own_pace(cli, mei):
    def spoken_ms(text):
        return sum(row.duration_ms for row in next(Synthesizer("mei").plan(text)).syllable_rows)

    sentence, written = "今天我们一起去公园里散步", (mei / "voice.toml").read_text()
    usual_ms, card_ms = spoken_ms(sentence), spoken_ms("银行")
    (mei / "voice.toml").write_text(written + "pace = 0.8\n")
    assert spoken_ms(sentence) == pytest.approx(usual_ms / 0.8, rel=0.01)
    assert spoken_ms("银行") == card_ms
    (mei / "voice.toml").write_text(written + "pace = 0\n")
    assert_refused(say(cli, "你好"), "pace from 0.5 to 2")


@pytest.mark.parametrize("word", ["城市", "同事", "烟草", "完全"])
def test_an_echo_through_a_voiceless_initial_gets_no_marks(gcin, word):
    chunk = spoken_word(word)
    timing = time_rows(chunk.plan.rows)
    start, onset = timing.starts[1], timing.onsets[1]
    samples, period = chunk.samples.astype(float), 24000 / median_hz(chunk.samples[:start], 24000)
    ringing = np.arange(start - 1200, onset + 1200)
    samples[ringing] += (
        0.1 * np.sin(2 * np.pi * ringing / period) * np.geomspace(1, 0.1, len(ringing))
    )
    spans = zip(chunk.plan.syllable_rows, timing.starts, timing.ends, strict=True)
    marks = mark_word(samples, [Cut(row.syllable, *span) for row, *span in spans], 85, 170)
    assert marks[marks >= start][0] == pytest.approx(onset, abs=720)
