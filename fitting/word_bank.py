"""Choose the words of the voice yue, and write their checksums to voicebank/yue.sha256.

All of them would take 7 minutes and 700 MB to install.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from corpora.spoken_words import all_words
from tts_cli.analysis.words.readings import Reading, possible_readings
from tts_cli.building.sources.download import sha256
from tts_cli.files import write_atomically
from tts_cli.language.lexicon import lexicon
from tts_cli.language.trie import COST_PER_NAT
from tts_cli.paths import shipped_dir
from tts_cli.voices.concatenative.contexts import classes_of
from tts_cli.voices.concatenative.file_names import WordName

_SYLLABLES = 6000
_LONE_SYLLABLES = 1.7  # the room that one said alone takes
_FURTHER_TAKE = 0.35  # the worth of one more, against the last
_WHOLE_WORD_GAIN = 0.6  # of being said whole
_RAREST_NATS = 15.0
# In each, a syllable is all creak or whisper, or too faint to be found.
_UNUSABLE = frozenset(
    ("经营", "营", "小鬼", "握手", "赞赏", "心思", "日子", "棍子", "珠子", "胖子")
)


def choose_words(words: Iterable[str]) -> list[str]:
    """Return words chosen greedily by frequency and by coverage of phonetic contexts."""
    readings = {word: next(iter(possible_readings(WordName(word, ())))) for word in words}
    contexts = {word: list(_contexts(reading)) for word, reading in readings.items()}
    uses: dict[object, float] = Counter()
    for word, own in contexts.items():
        for context in own:
            uses[context] += _frequency(word)
    takes: Counter[object] = Counter()

    def gain(word: str) -> float:
        # A root, because a rare syllable that is missing costs more than its share of the text.
        new = sum(uses[each] ** 0.25 * _FURTHER_TAKE ** takes[each] for each in contexts[word])
        whole = _WHOLE_WORD_GAIN * _frequency(word) ** 0.25
        return new / max(len(readings[word]), _LONE_SYLLABLES) + whole

    waiting, chosen, count = sorted((-gain(word), word) for word in readings), [], 0
    while waiting and count < _SYLLABLES:
        word = heapq.heappop(waiting)[1]
        if waiting and -gain(word) > waiting[0][0]:
            heapq.heappush(waiting, (-gain(word), word))
            continue
        chosen.append(word)
        takes.update(contexts[word])
        count += len(readings[word])
    return sorted(set(chosen) - _UNUSABLE)


def _contexts(reading: Reading) -> Iterator[object]:
    for before, name, after in zip(("", *reading), reading, (*reading[1:], ""), strict=False):
        yield name
        yield name, bool(before), bool(after)
        yield name[:-1], "before", classes_of(before).ending
        yield name[:-1], "after", classes_of(after).opening


def _frequency(word: str) -> float:
    nats = lexicon().costs[lexicon().find(word)] / COST_PER_NAT
    return math.exp(-min(nats or _RAREST_NATS, _RAREST_NATS))


@click.command(help=__doc__)
@click.argument("words", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(words: Path) -> None:
    paths = all_words(words)
    lines = (f"{sha256(paths[w].read_bytes())}  {paths[w].name}\n" for w in choose_words(paths))
    write_atomically(shipped_dir("voicebank") / "yue.sha256", "".join(lines))


if __name__ == "__main__":
    main()
