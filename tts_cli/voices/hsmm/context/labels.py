"""HTS full-context labels, timed by a plan."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from tts_cli.language.pinyin import split_syllable
from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.text.utterance import Utterance
from tts_cli.voices.consonants import VOICED_INITIAL_SHARE
from tts_cli.voices.hsmm.context.fields import ABSENT, FIELDS, NAMES, TEMPLATE, phones_of
from tts_cli.voices.hsmm.context.rows import pauses_after
from tts_cli.voices.timing import initial_share

_TICKS_PER_MS = 10_000
_OPENING_SILENCE_MS = 5  # one HTS frame, taken from the first sound, since speech starts at once


class Label(NamedTuple):
    start: int  # in units of 100 ns
    end: int
    phone: str
    context: str


def full_context_labels(plans: Iterable[Plan]) -> Iterator[Label]:
    """Yield a label for each phone, with the times of `say` on the same text and options."""
    elapsed_ms = 0.0
    for plan in plans:
        if plan.utterance and plan.utterance.words:
            yield from _sentence_labels(plan, plan.utterance, elapsed_ms)
        else:
            start, end = (round((elapsed_ms + ms) * _TICKS_PER_MS) for ms in (0, plan.duration_ms))
            yield Label(start, end, "sil", _format_label({"p3": "sil"}))
        elapsed_ms += plan.duration_ms


def _sentence_labels(plan: Plan, utterance: Utterance, offset_ms: float) -> Iterator[Label]:
    lengths_ms = [ms for row in plan.rows for ms in _phone_lengths_ms(row)]
    if plan.rows[0].syllable != PAUSE:
        silence_ms = 0 if offset_ms else min(_OPENING_SILENCE_MS, lengths_ms[0] / 2)
        lengths_ms[:1] = [silence_ms, lengths_ms[0] - silence_ms]
    edges = [round(ms * _TICKS_PER_MS) for ms in accumulate(lengths_ms, initial=offset_ms)]
    phones = phones_of(utterance, pauses_after(plan.rows))
    for (start, end), name, codes in zip(
        pairwise(edges), phones.names, phones.contexts.tolist(), strict=True
    ):
        values = {
            field: NAMES[field][code - 1] if field in NAMES else str(code - 1)
            for field, code in zip(FIELDS, codes, strict=True)
            if code != ABSENT
        }
        if end > start or name != "sil":
            yield Label(start, end, name, _format_label(values))


def _format_label(values: dict[str, str]) -> str:
    return TEMPLATE.format_map(dict.fromkeys(FIELDS, "xx") | values)


def _phone_lengths_ms(row: Row) -> list[float]:
    if row.syllable == PAUSE:
        return [row.duration_ms]
    parts = split_syllable(row.syllable)
    shares = [initial_share(row) or VOICED_INITIAL_SHARE] if parts.initial else []
    rest = 1 - sum(shares)
    shares += [0.55 * rest, 0.45 * rest] if parts.erhua else [rest]
    return [share * row.duration_ms for share in shares]
