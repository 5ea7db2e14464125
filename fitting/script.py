"""Write the script.tsv of `voice script`: the syllables to read, the most useful first."""

import random
from collections import Counter
from pathlib import Path

import jieba
from pypinyin import Style, lazy_pinyin, pinyin

from tts_cli.building.banks.script import MINIMAL_COUNT, SCRIPT_PATH
from tts_cli.files import write_atomically
from tts_cli.language.phonetics import ending_distance, opening_distance
from tts_cli.language.pinyin import SYLLABLES, split_syllable

_RAREST_SHARE = 2e-6
_ASSEMBLY_COST = 0.5  # of a join, even between perfect parts
_SHUFFLED_BLOCK = 30
_HEADER = "# Made by fitting/script.py. People record from this order, so it must not change.\n"


def frequencies() -> tuple[Counter, dict[str, str]]:
    """Return each syllable's frequency, and its commonest unambiguous character."""
    characters: Counter = Counter()
    for line in Path(jieba.__file__).with_name("dict.txt").read_text(encoding="utf-8").splitlines():
        word, count, _ = line.split()
        for character in word:
            characters[character] += int(count)
    counts: Counter = Counter()
    examples: dict[str, tuple[float, str]] = {}
    for character, count in characters.items():
        syllable = lazy_pinyin(character, Style.TONE3, neutral_tone_with_five=True)[0]
        if syllable[:-1] in SYLLABLES:
            counts[syllable] += count
            clarity = count / len(pinyin(character, heteronym=True)[0]) ** 2
            if count > 300:
                examples[syllable] = max(examples.get(syllable, (0, "")), (clarity, character))
    return counts, {syllable: character for syllable, (_, character) in examples.items()}


def covering_order(weights: dict[str, float]) -> list[str]:
    """Return the syllables in greedy order: each most lowers the cost of assembling the rest."""
    parts = {base: split_syllable(base + "1") for base in weights}
    distances = {
        donor: {
            base: (opening_distance(target, donor + "1"), ending_distance(target, donor + "1"))
            for base, target in parts.items()
        }
        for donor in weights
    }
    best = dict.fromkeys(weights, (20.0, 20.0))
    order: list[str] = []

    def cost_with(donor: str) -> float:
        offered = distances[donor]
        return sum(
            weights[base]
            * (_ASSEMBLY_COST + min(head, offered[base][0]) + min(tail, offered[base][1]))
            for base, (head, tail) in best.items()
            if base != donor
        )

    while best:
        order.append(min(best, key=cost_with))
        del best[order[-1]]
        best = {
            base: tuple(map(min, pair, distances[order[-1]][base])) for base, pair in best.items()
        }
    return order


def separate_similar(syllables: list[str]) -> list[str]:
    """Return an order in which neighbours sound unlike, so that a skip or a repeat is detected."""
    result: list[str] = []
    for start in range(0, len(syllables), _SHUFFLED_BLOCK):
        block = syllables[start : start + _SHUFFLED_BLOCK]
        random.Random(start).shuffle(block)
        while block:
            recent = [split_syllable(each) for each in result[-2:]]
            block.sort(
                key=lambda name: (
                    -sum(
                        min(3, opening_distance(each, name)) + min(8, ending_distance(each, name))
                        for each in recent
                    )
                )
            )
            result.append(block.pop(0))
    return result


def main() -> None:
    counts, examples = frequencies()
    shares = {
        base: sum(counts[base + tone] for tone in "12345") / counts.total()
        for base in sorted(SYLLABLES)
    }
    weights = {
        base: share**0.7
        for base, share in shares.items()
        if share > _RAREST_SHARE
        and split_syllable(base + "1").final not in ("m", "n", "ng")
        and base != "yo"
    }
    firsts = [base + "1" for base in covering_order(weights)]
    others = [
        name
        for name, _ in counts.most_common()
        if name[-1] in "234" and name in examples and name[:-1] in weights
    ]
    order = (
        separate_similar(firsts[:MINIMAL_COUNT])
        + separate_similar(firsts[MINIMAL_COUNT:])
        + separate_similar(others)
    )
    lines = [f"{name}\t{examples.get(name, '')}".rstrip() + "\n" for name in order]
    write_atomically(SCRIPT_PATH, _HEADER + "".join(lines))


if __name__ == "__main__":
    main()
