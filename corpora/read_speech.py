"""The read sentences in the data folder: those that the average voice learns from, and the rest."""

from collections import Counter
from pathlib import Path

from corpora.aishell import news_sentences
from tts_cli.building.corpus.finding import CorpusEntry, find_entries
from tts_cli.building.hsmm.training.takes import Take
from tts_cli.building.hsmm.training_set import gather_takes
from tts_cli.cli.console import Console
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voices.hsmm.model import Model

FRAMES_DIR = Path("build/frames")
_FEWEST_SENTENCES = 15  # for a speaker's transforms


def common_voice(data: Path) -> list[CorpusEntry]:
    """Mozilla Common Voice and its contributors (CC0)."""
    entries, _ = find_entries([data / "zh-CN"])
    counts = Counter(entry.speaker for entry in entries)
    return [entry for entry in entries if counts[entry.speaker] >= _FEWEST_SENTENCES]


def unheard_speakers(data: Path) -> dict[str, list[CorpusEntry]]:
    """Of AISHELL-1 and AISHELL-3 (Beijing Shell Shell Technology, Apache-2.0)."""
    entries, _ = find_entries([data / "ssb0139"])
    speakers = {"SSB0139": sorted(entries, key=lambda entry: entry.recording.name)}
    for path, speaker, text in news_sentences(data / "aishell"):
        speakers.setdefault(speaker, []).append(CorpusEntry(path, text, speaker))
    return speakers


def takes_of(entries: list[CorpusEntry], listener: Model | None = None) -> list[Take]:
    return gather_takes(entries, FRAMES_DIR, ReadingOptions(), listener, Console())
