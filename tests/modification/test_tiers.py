import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

from tts_cli.documents.praat.tiers import Tier, pitch_tier_lines, read_tier
from tts_cli.errors import TtsError

HEAD = 'File type = "ooTextFile"\nObject class = "PitchTier"\n\n0\n1\n'


@pytest.mark.parametrize("form", ["text", "short text", "binary", "PitchTier spreadsheet"])
def test_every_form_that_praat_saves_is_read(tmp_path, form):
    made = call("Create PitchTier", "made", 0, 1)
    call(made, "Add point", 0.25, 110.5)
    call(made, "Add point", 0.75, 220)
    call(made, f"Save as {form} file", str(tmp_path / "tier"))
    tier = read_tier(tmp_path / "tier", "PitchTier")
    assert tier.at(np.array([0, 0.5, 9])).tolist() == [110.5, 165.25, 220]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_tier_edited_on_windows_is_read(tmp_path, encoding):
    (tmp_path / "tier").write_text(HEAD + "2\n.9 200\n1e-1 100\n", encoding, newline="\r\n")
    tier = read_tier(tmp_path / "tier", "PitchTier")
    assert (tier.times_s.tolist(), tier.values.tolist()) == ([0.1, 0.9], [100, 200])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "2\n0.1 100\n", "announces 2 points and holds 1"),
        (HEAD + "1\n0,1 100\n", "a number like 1.5"),
        (HEAD + "1\n0.1 0\n", "point 1 is 0"),
        (HEAD + "1\n1e999 100\n", "point 1"),
        (HEAD + "0\n", "no points"),
        (HEAD.replace("Pitch", "Duration") + "1\n0.1 100\n", "not a Praat PitchTier"),
        ("ooBinaryFile\x09PitchTier", "not a Praat PitchTier"),
        ("", "not a Praat PitchTier"),
    ],
)
def test_a_bad_tier_is_refused_with_its_cause(tmp_path, text, message):
    (tmp_path / "tier").write_text(text)
    with pytest.raises(TtsError, match=message):
        read_tier(tmp_path / "tier", "PitchTier")


@given(st.dictionaries(st.integers(0, 10**6), st.integers(20, 2000), min_size=1))
def test_a_written_tier_reads_back(tmp_path, points):
    milliseconds, hz = np.array(sorted(points.items())).T
    (tmp_path / "tier").write_text("".join(pitch_tier_lines(Tier(milliseconds / 1000, hz), 1000)))
    tier = read_tier(tmp_path / "tier", "PitchTier")
    assert tier.times_s == pytest.approx(milliseconds / 1000)
    assert tier.values.tolist() == hz.tolist()
