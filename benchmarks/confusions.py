"""Which syllables were misheard, and as what."""

from collections import Counter
from collections.abc import Sequence

from tts_cli.language.pinyin import parse_syllable, split_syllable

Slip = tuple[str, str]  # said and heard; "" on one side for a syllable lost or added


def slips(said: Sequence[str], heard: Sequence[str]) -> list[Slip]:
    """The edits of a shortest way from one to the other."""
    costs = [list(range(len(heard) + 1))]
    for i, wanted in enumerate(said, 1):
        above, row = costs[-1], [i]
        for j, got in enumerate(heard, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (wanted != got)))
        costs.append(row)
    found, i, j = [], len(said), len(heard)
    while i or j:
        if i and j and costs[i][j] == costs[i - 1][j - 1] + (said[i - 1] != heard[j - 1]):
            i, j = i - 1, j - 1
            found.append((said[i], heard[j]))
        elif i and costs[i][j] == costs[i - 1][j] + 1:
            i -= 1
            found.append((said[i], ""))
        else:
            j -= 1
            found.append(("", heard[j]))
    return [(one, other) for one, other in reversed(found) if one != other]


def confusion_lines(found: Sequence[Slip]) -> list[str]:
    """A line for each part of a syllable, with its commonest confusions."""
    counts: dict[str, Counter[str]] = {part: Counter() for part in ("initial", "final", "tone")}
    unpaired = 0
    for pair in found:
        if not all(map(parse_syllable, pair)):
            unpaired += 1
            continue
        said, heard = (split_syllable(parse_syllable(each) or "") for each in pair)
        for part, counter in counts.items():
            one, other = getattr(said, part), getattr(heard, part)
            if one != other:
                counter[f"{one or '0'}>{other or '0'}"] += 1
    return [
        f"{counter.total():4} {part}s: "
        + ", ".join(f"{pair} {count}" for pair, count in counter.most_common(14))
        for part, counter in counts.items()
    ] + [f"{unpaired:4} lost or added"]
