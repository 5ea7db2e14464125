"""The formant voice, whose "recordings" are made by rule with Klatt's synthesizer."""

import zlib

from tts_cli.dsp.klatt.cascade_parallel import synthesize_klatt
from tts_cli.language.pinyin import SYLLABLES
from tts_cli.reporting import Reporter
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.marks.shipped import ShippedMarks
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.formant.frames import syllable_frames


def formant_recordings(reporter: Reporter) -> dict[str, Recording]:
    """Return every syllable in the first tone, with a pitch mark on each glottal pulse."""
    bases = reporter.progress(sorted(SYLLABLES), len(SYLLABLES), "Synthesizing")
    return {f"{base}1": formant_recording(base) for base in bases}


def formant_recording(base: str) -> Recording:
    # Each syllable has noise of its own, which stays the same from build to build.
    sound = synthesize_klatt(
        syllable_frames(base), sample_rate_hz=SAMPLE_RATE_HZ, seed=zlib.crc32(base.encode())
    )
    return Recording(f"{base}1", sound.samples, ShippedMarks.made_for(sound.samples, sound.pulses))
