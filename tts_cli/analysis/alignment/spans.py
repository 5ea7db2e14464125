"""Conversion of an alignment to the spans of timing files and subtitles."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

from tts_cli.analysis.alignment.forced_alignment import Alignment
from tts_cli.annotation.spans import Sentence, Span, sentence_of, source_text
from tts_cli.text.utterance import Utterance

_LONGEST_QUOTE = 40


def timed_sentences(alignment: Alignment, utterances: Sequence[Utterance]) -> Iterator[Sentence]:
    """Yield the timed sentences, without the syllables that are not said."""
    timed = zip(alignment.is_timed.tolist(), alignment.syllable_times_ms.tolist(), strict=True)
    for utterance in utterances:
        words, spans = [], []
        for word in utterance.words:
            own = zip(word.syllables, islice(timed, len(word.syllables)), strict=True)
            if said := [(syllable, times) for syllable, (is_timed, times) in own if is_timed]:
                words.append(replace(word, syllables=tuple(syllable for syllable, _ in said)))
                spans += [Span(start, end, "", each.spoken) for each, (start, end) in said]
        if words:
            yield sentence_of(replace(utterance, words=tuple(words)), spans)


def phone_spans(alignment: Alignment, utterances: Sequence[Utterance]) -> Iterator[Span]:
    syllables = (each for utterance in utterances for each in utterance.syllables)
    for number, syllable in enumerate(syllables):
        if alignment.is_timed[number]:
            for phone in range(*alignment.firsts[number : number + 2]):
                name = alignment.phone_names[phone]
                start_ms, end_ms = alignment.phone_times_ms[phone].tolist()
                yield Span(start_ms, end_ms, name, name, syllable.start, syllable.end)


def disagreement_spans(alignment: Alignment, utterances: Sequence[Utterance]) -> Iterator[Span]:
    """Yield a span for each disagreement, whose text is its kind and the words concerned."""
    places = [(utterance, each) for utterance in utterances for each in utterance.syllables]
    for kind, start_ms, end_ms, syllables in alignment.disagreements:
        if not (own := places[syllables.start : syllables.stop]):
            yield Span(start_ms, end_ms, kind, "")
            continue
        start, end = own[0][1].start, own[-1][1].end
        holders = (next(group)[0] for _, group in groupby(own, lambda place: id(place[0])))
        quote = "".join(source_text(utterance, start, end) for utterance in holders)
        if len(quote) > _LONGEST_QUOTE:
            quote = f"{quote[: _LONGEST_QUOTE // 2]}…{quote[-_LONGEST_QUOTE // 2 :]}"
        spoken = " ".join(each.spoken for _, each in own)
        yield Span(start_ms, end_ms, f"{kind}: {quote}", spoken, start, end)


def format_disagreement(span: Span) -> str:
    """Return one of the `disagreement_spans` as a message with its times."""
    times = (
        f"{int(ms // 60_000)}:{ms % 60_000 / 1000:05.2f}" for ms in (span.start_ms, span.end_ms)
    )
    return f"{' to '.join(dict.fromkeys(times))}, {span.text}"
