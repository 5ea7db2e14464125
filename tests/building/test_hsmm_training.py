"""`voice train`, `adapt` and `record --sentences`."""

import shutil
import signal
import subprocess
import sys

import numpy as np
import parselmouth
import pytest
import soundfile
from measures import SENTENCE, assert_refused, median_hz, praat_pitch, sound_of

from tts_cli import Synthesizer
from tts_cli.building.banks.script import script_sentences
from tts_cli.language.phonetics import phones_in
from tts_cli.text.frontend import read_line
from tts_cli.voices.hsmm.context.fields import FINALS, INITIALS

SAD = {"rate": 0.8, "pitch_semitones": -1.5, "smaller": 0.92}  # so 1.36 times as long
WOMAN = {"rate": 0.85, "pitch_semitones": 7, "smaller": 1.18}
UNHEARD = "".join(list(script_sentences().values())[-6:])


@pytest.fixture
def home(gcin, own_home):
    (own_home / "voices").mkdir(parents=True)
    (own_home / "voices/gcin").symlink_to(gcin)
    return own_home


@pytest.fixture
def say(cli, home):
    return lambda voice, *more, text=SENTENCE: sound_of(
        cli("say", "-v", voice, text, *more, "-o", "-")
    )


def formant_hz(samples, number):
    formants = parselmouth.Sound(samples, 24000).to_formant_burg(maximum_formant=5500)
    return np.nanmedian([formants.get_value_at_time(number, t) for t in praat_pitch(samples)[0]])


def semitones(samples, reference):
    return 12 * np.log2(median_hz(samples) / median_hz(reference))


def test_training_lists_bad_recordings_survives_a_kill_and_speaks(
    cli, say, read_aloud, home, tmp_path
):
    corpus = read_aloud(tmp_path / "corpus", 30)
    samples = soundfile.read(corpus / "001.wav")[0]
    soundfile.write(corpus / "001.wav", (12 * samples).clip(-1, 1), 24000)
    samples, rate_hz = soundfile.read(corpus / "006.wav")
    soundfile.write(corpus / "006.wav", 32767 * samples, rate_hz, "FLOAT")  # loud, but not clipped
    (corpus / "002.wav").write_text("no sound")
    shutil.copy(corpus / "005.txt", corpus / "003.txt")
    (corpus / "004.txt").unlink()

    command = [sys.executable, "-m", "tts_cli", "voice", "train", "me", corpus]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as first:
        next(line for line in first.stderr if "Round 4" in line)
        first.send_signal(signal.SIGKILL)
    assert not (home / "voices/me").exists()
    done = cli("voice", "train", "me", corpus)
    assert "Resuming after round" in done.err and "26 of" in done.err and "me:" in done.out
    for number, reason in enumerate(["clipped", "damaged", "not say its text", "no text"], 1):
        assert any(f"00{number}.wav" in line and reason in line for line in done.err.splitlines())
    assert not list(home.glob("cache/training/*"))

    ours, theirs = say("me", text=UNHEARD), say("gcin", text=UNHEARD)
    assert abs(semitones(ours, theirs)) < 1.5 and len(ours) == pytest.approx(len(theirs), rel=0.15)
    soundfile.write(tmp_path / "me.wav", say("me", text=script_sentences()["010"]), 24000)
    done = cli("align", tmp_path / "me.wav", corpus / "010.txt", "-o", tmp_path / "me.json")
    assert (done.returncode, done.err) == (0, "")
    assert_refused(cli("voice", "train", "me", read_aloud(tmp_path / "more", 1)), "taken")


@pytest.mark.real_speaker
def test_adapting_to_a_higher_and_smaller_speaker(cli, say, read_aloud, tmp_path):
    corpus = read_aloud(tmp_path / "corpus", 12, **WOMAN)
    done = cli("voice", "adapt", "her", corpus, "--credit", "Her Name")
    assert "12 of 12" in done.err and "Her Name" in cli("voice", "list").out
    held_out = read_aloud(tmp_path / "held", 1, first=50, **WOMAN)
    real, rate_hz = soundfile.read(held_out / "051.wav")
    real = parselmouth.Sound(real, rate_hz).resample(24000).values[0]
    ours, average = (say(voice, text=script_sentences()["051"]) for voice in ("her", "average"))
    assert abs(semitones(ours, real)) < 1 < 6 < semitones(real, average)
    assert (
        abs(formant_hz(ours, 3) - formant_hz(real, 3))
        < abs(formant_hz(average, 3) - formant_hz(real, 3)) / 2
    )

    assert_refused(cli("voice", "adapt", "her", corpus), "--replace")
    assert_refused(cli("voice", "adapt", "gcin", corpus), "syllables")
    assert_refused(cli("voice", "adapt", "new", corpus, "--base", "gcin"), "syllables")
    done = cli("voice", "remove", "her")
    assert done.returncode == 1 and "1 learned" in done.err


def test_a_learned_emotion_takes_the_place_of_the_rule(cli, say, read_aloud, tmp_path):
    """The rule for anger is quick and high, so this slow and low kind can only be learned."""
    cli("voice", "adapt", "me", read_aloud(tmp_path / "usual", 10))
    usual, by_rule = say("me"), say("me", "--emotion", "angry")
    done = cli(
        "voice", "adapt", "me", read_aloud(tmp_path / "low", 10, **SAD), "--emotion", "angry"
    )
    assert "neutral, angry" in done.out and np.array_equal(say("me"), usual)
    learned = say("me", "--emotion", "angry")
    assert len(by_rule) < len(usual) and len(learned) / len(usual) == pytest.approx(1.36, abs=0.1)
    assert semitones(learned, usual) == pytest.approx(-2.9, abs=0.7)
    assert formant_hz(learned, 2) / formant_hz(usual, 2) == pytest.approx(0.92, abs=0.05)
    plan = cli("plan", "-v", "me", "--emotion", "angry", SENTENCE).out
    assert np.array_equal(sound_of(cli("say", "--plan", "-", "-o", "-", stdin=plan)), learned)


@pytest.mark.real_speaker
def test_an_emotional_average_passes_its_emotion_on(cli, say, read_aloud, tmp_path):
    for first, (name, pitch, size) in enumerate([("a", -1, 0.95), ("b", 4, 1.1)]):
        folder = tmp_path / "corpus" / name
        read_aloud(folder / "Neutral", 7, first=14 * first, pitch_semitones=pitch, smaller=size)
        sad = SAD | {
            "pitch_semitones": pitch + SAD["pitch_semitones"],
            "smaller": size * SAD["smaller"],
        }
        read_aloud(folder / "Sadness", 7, first=14 * first + 7, **sad)
    assert "neutral, sad" in cli("voice", "train", "both", tmp_path / "corpus").out
    assert "2 speakers" in cli("voice", "list").out
    corpus = read_aloud(tmp_path / "her", 6, first=60, **WOMAN)
    assert "neutral, sad" in cli("voice", "adapt", "her", corpus, "--base", "both").out
    assert 1 < semitones(say("both", text=UNHEARD), say("gcin", text=UNHEARD)) < 3.5
    for voice in ("both", "her"):
        usual, sad = say(voice), say(voice, "--emotion", "sad")
        assert len(sad) / len(usual) == pytest.approx(1.36, abs=0.12)
        assert semitones(sad, usual) == pytest.approx(-2.9, abs=1)


def test_too_little_to_learn_from_makes_no_voice(cli, read_aloud, home, tmp_path):
    assert_refused(cli("voice", "adapt", "me", read_aloud(tmp_path / "two", 2)), "3 are needed")
    assert_refused(cli("voice", "train", "me", tmp_path / "nowhere"), "does not exist")
    assert_refused(cli("voice", "train", "me", tmp_path / "two/001.wav"), "one recording")
    assert not (home / "voices/me").exists()


def test_the_script_holds_every_sound_and_pair_of_tones(cli):
    lines = cli("voice", "script", "--sentences").out.splitlines()
    said = [
        [s.spoken for u in read_line(line.split("\t")[1]) for s in u.syllables] for line in lines
    ]
    assert len(set(map(tuple, said))) == 100
    phones = {phone for sentence in said for each in sentence for phone in phones_in(each)}
    assert {*INITIALS, *FINALS} - phones == {"iai", "io"}
    pairs = {each[i][-1] + each[i + 1][-1] for each in said for i in range(len(each) - 1)}
    assert pairs >= {one + other for one in "12345" for other in "12345"} - {"33"}


def test_recording_sentences_retries_resumes_and_adapts(cli, home, tmp_path):
    (tmp_path / "arecord").write_text(f"#!/bin/sh\n{shutil.which('cat')} {tmp_path}/microphone\n")
    (tmp_path / "arecord").chmod(0o755)
    texts = list(script_sentences().values())

    def record(*said):
        takes = [np.pad(next(Synthesizer("gcin").speak(text)).samples, 20_000) for text in said]
        (np.concatenate(takes) * 32767).astype("<i2").tofile(tmp_path / "microphone")
        return cli("voice", "record", "me", "--sentences", env={"PATH": str(tmp_path)})

    done = record(texts[0], "请把", texts[1])
    assert "too short" in done.err and "98 to go" in done.err and not done.out
    done = record(*texts[2:5])
    assert f"[1/98]  003  {texts[2]}" in done.err and "5 of 5" in done.err and "me:" in done.out
    assert "6 of 6" in record(texts[5]).err
