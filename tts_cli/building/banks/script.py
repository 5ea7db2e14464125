"""Recording scripts: the syllables and sentences to read aloud for a voice."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from tts_cli.documents.decoding import read_text_file
from tts_cli.errors import TtsError
from tts_cli.language.pinyin import parse_syllable
from tts_cli.voices.concatenative.file_names import syllable_of_zhuyin

SCRIPT_PATH = Path(__file__).with_name("script.tsv")
MINIMAL_COUNT = 150
MOST_SYLLABLES = 5000
_TONE_MARKS = {"1": "\u0304", "2": "\u0301", "3": "\u030c", "4": "\u0300", "5": ""}


class Prompt(NamedTuple):
    syllable: str
    example: str = ""  # a character with that reading

    @property
    def marked(self) -> str:
        """Pinyin as schools write it: lǜ."""
        letters = self.syllable[:-1]
        vowel = re.search("[ae]|o(?=u)|[iouv](?![aeiouv])|[mn]$|n(?=g$)", letters)
        end = vowel.end() if vowel else len(letters)
        marked = letters[:end] + _TONE_MARKS[self.syllable[-1]] + letters[end:]
        return unicodedata.normalize("NFC", marked.replace("v", "ü"))


def script(size: str = "standard") -> list[Prompt]:
    """Return the prompts. "minimal" starts "standard" (the first tones), which starts "full"."""
    lines = SCRIPT_PATH.read_text(encoding="utf-8").splitlines()
    prompts = [Prompt(*line.split("\t")) for line in lines if line[0] != "#"]
    if size == "full":
        return prompts
    firsts = [prompt for prompt in prompts if prompt.syllable[-1] == "1"]
    return firsts[:MINIMAL_COUNT] if size == "minimal" else firsts


def script_sentences() -> dict[str, str]:
    """Return the sentences for adapting a statistical voice, by the names of their recordings."""
    lines = SCRIPT_PATH.with_name("sentences.txt").read_text(encoding="utf-8").splitlines()
    sentences = (line for line in lines if line[0] != "#")
    return {f"{number:03}": sentence for number, sentence in enumerate(sentences, 1)}


def read_script(path: Path) -> list[str]:
    """Return the syllables of a script file, from `voice script` or the user's own."""
    syllables: list[str] = []
    for number, line in enumerate(read_text_file(path, max_bytes=1 << 20).split("\n"), 1):
        words = re.findall(r'[^\s,;"]+', line.partition("#")[0])
        found = [name for w in words if (name := parse_syllable(w) or syllable_of_zhuyin(w))]
        if words and not found:
            raise TtsError(
                f"{path}, line {number} has no syllable such as ma1; correct or remove it"
            )
        # A line may spell one syllable in several ways.
        syllables += dict.fromkeys(found)
    if not 0 < len(syllables) <= MOST_SYLLABLES:
        raise TtsError(f"{path} must list 1 to {MOST_SYLLABLES} syllables; see `voice script`")
    return syllables
