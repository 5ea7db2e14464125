"""Sentences whose grammar is sound and whose words cannot be guessed from each other."""

import random
import re
from collections.abc import Iterable
from pathlib import Path

# n, v and a are jieba's tags for nouns, verbs and adjectives.
_FRAMES = (
    "n把a的nv给n。",
    "a的nv了n。",
    "n在n里vn。",
    "n和nva的n。",
    "nv的n很a。",
    "别va的n和n。",
    "n替a的nvn。",
    "a的n被nv了。",
)


def unpredictable_sentences(words: Iterable[str], count: int) -> list[str]:
    """Filled from `words`, rare and common alike."""
    import jieba

    known = set(words)
    lines = Path(jieba.__file__).with_name("dict.txt").read_text(encoding="utf-8").splitlines()
    entries = list(map(str.split, lines))
    pools = {
        tag: [word for word, _, own in entries if own == tag and word in known] for tag in "nva"
    }
    draws = random.Random(0)
    return [
        re.sub("[nva]", lambda slot: draws.choice(pools[slot[0]]), _FRAMES[number % len(_FRAMES)])
        for number in range(count)
    ]
