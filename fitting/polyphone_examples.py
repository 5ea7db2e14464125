"""Training examples for polyphone disambiguation: CPP, model-labelled text and aligned speech."""

import re
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from fitting.aligned_sentences import aligned_sentences
from tts_cli.language.lexicon import lexicon
from tts_cli.language.tables import fitted_rows
from tts_cli.text.directions import Markup
from tts_cli.text.frontend import read_line, read_words
from tts_cli.text.passage import Passage
from tts_cli.text.pronunciation.polyphones import ambiguous_polyphones, prior_reading

LABELLED = Path(__file__).with_name("labelled")
_MARK = re.compile("([a-z]+[1-5])")
_NEVER_FITTED = "的儿一不过"  # their rules are surer, or belong to a later step
_NEUTRAL_READINGS = "得地着了子头啊哪"
_NO_USUAL_VERBS = "是有要会能可应该到来去让使"
_MIN_MARGIN = 30  # in the aligner's log likelihood
_ALIGNED_WEIGHT = 0.3  # it is sometimes wrong, and there is much of it

Labelled = tuple[str, int, str, int, str]  # a source, a line, a sentence, an offset and a reading


class Example(NamedTuple):
    source: str
    line: int
    sentence: str
    offset: int
    label: str
    baseline: str  # the reading without any weights
    weight: float = 1.0
    character: str = ""
    features: list[str] = []  # noqa: RUF012 - a tuple's default; none where weights have no say
    wider: list[str] = []  # noqa: RUF012
    prior: str = ""
    bias: float = 0.0
    rule: str = ""
    word: str = ""  # if it has a dictionary reading


def all_examples(data: Path) -> list[Example]:
    labelled = [*_cpp(data / "cpp"), *_everyday(), *_aligned(data)]
    # Every character under test becomes a polyphone with no weights.
    weights = fitted_rows("context_weights")
    weights.clear()
    characters = {lexicon().simplify(text[at]) for _, _, text, at, _ in labelled}
    weights.update(dict.fromkeys(characters, b""))
    return [_example(*each) for each in labelled]


def verb_examples(examples: list[Example]) -> list[tuple[list[str], bool]]:
    """Return the features of each unambiguous one-character word, and whether it is a verb."""
    found = []
    for text in dict.fromkeys(each.sentence for each in examples):
        tokens = read_words(Passage.at(text, 0), Markup(), disambiguate=False).tokens
        for token in tokens:
            is_plain = (
                len(token.text) == 1 and not token.ambiguous and token.text not in _NO_USUAL_VERBS
            )
            token.ambiguous = (
                (0,) if is_plain and token.tag in ("v", "n", "a", "q", "d", "f") else ()
            )
        found += [
            (context.features(), token.tag == "v")
            for token, _, context in ambiguous_polyphones(tokens)
        ]
    return found


def _cpp(folder: Path) -> Iterator[Labelled]:  # Apache-2.0
    """Yield CPP: Kyubyong Park and Seanie Lee, Kakao Brain; labelled by their annotators."""
    sentences = (folder / "dev.sent").read_text(encoding="utf-8").splitlines()
    labels = (folder / "dev.lb").read_text(encoding="utf-8").replace("u:", "v").split()
    for line, (sentence, label) in enumerate(zip(sentences, labels, strict=True), 1):
        yield "cpp", line, sentence.replace("▁", ""), sentence.index("▁"), label


def _everyday() -> Iterator[Labelled]:
    for path in sorted(LABELLED.glob("readings-*.txt")):
        for line, marked in enumerate(path.read_text(encoding="utf-8").splitlines()[1:], 1):
            parts = _MARK.split(marked)
            text = "".join(parts[::2])
            for end, label in zip(accumulate(map(len, parts[::2])), parts[1::2], strict=False):
                if label[-1] != "5" or text[end - 1] in _NEUTRAL_READINGS:
                    yield "everyday", line, text, end - 1, label


def _aligned(data: Path) -> Iterator[Labelled]:
    for line, each in enumerate(aligned_sentences(data), 1):
        for offset, reading, margin in each.readings:
            if margin >= _MIN_MARGIN and each.text[offset] != "得":  # de5 and de2 sound alike
                yield "aligned", line, each.text, offset, reading


def _example(source: str, line: int, text: str, offset: int, label: str) -> Example:
    baseline = "?"
    for syllable in (syllable for each in read_line(text) for syllable in each.syllables):
        if syllable.start <= offset < syllable.end:
            is_erhua = syllable.pinyin[-2] == "r" and syllable.pinyin[:-1] != "er"
            host = syllable.pinyin[:-2] + syllable.pinyin[-1]
            baseline = (host if offset == syllable.start else "r5") if is_erhua else syllable.pinyin
    example = Example(
        source, line, text, offset, label, baseline, _ALIGNED_WEIGHT if source == "aligned" else 1
    )
    tokens = read_words(Passage.at(text, 0), Markup(), disambiguate=False).tokens
    word = ""
    for token in tokens:
        own = tuple(place for place, span in enumerate(token.spans) if span == (offset, offset + 1))
        if own and own[0] not in token.ambiguous:
            word, own = token.text, own[: not token.given and 1 < len(token.text) < 4]
        token.ambiguous = own
    for token, place, context in ambiguous_polyphones(tokens):
        if (character := token.text[place]) not in _NEVER_FITTED:
            prior, bias, rule = prior_reading(
                character, context, token.pinyin[place], is_listed=bool(word)
            )
            return example._replace(
                character=character,
                features=context.features(),
                wider=context.wider_features(),
                prior=prior,
                bias=bias,
                rule=rule,
                word=word,
            )
    return example
