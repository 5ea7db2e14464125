"""The sentences of hsk-sentences-audio (its contributors; CC BY-SA 4.0), from a copy of it.

The speech is synthetic: it was made with CosyVoice2-0.5B (Alibaba's FunAudioLLM; Apache-2.0).
"""

import re
import zlib
from pathlib import Path

from tts_cli.building.corpus.finding import CorpusEntry

_HELD_OUT_SHARE = 50


def hsk_sentences(data: Path, *, held_out: bool = False) -> list[CorpusEntry]:
    """Return those at the normal speed. One in fifty is held out of training.

    The slow ones are stretched copies, whose bursts are doubled.
    """
    entries = []
    for listing in sorted((data / "hsk-sentences/data/sentences").glob("hsk?.yaml")):
        texts = re.findall(r'(?m)^\s*- \{? *chinese: *"([^"]+)"', listing.read_text("utf-8"))
        for number, text in enumerate(texts, 1):
            name = f"{listing.stem}-{number:04}.mp3"
            if (zlib.crc32(text.encode()) % _HELD_OUT_SHARE == 0) == held_out:
                entries.append(CorpusEntry(data / "hsk-sentences/dist/audio" / name, text, "hsk"))
    return entries
