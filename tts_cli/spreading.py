"""Speaking a long text on all cores, with the same samples as one gives."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, groupby, islice
from typing import Any, NamedTuple

import numpy as np

from tts_cli.audio.encoding import pcm16
from tts_cli.options import SpeechOptions
from tts_cli.parallel import map_in_order, most_waiting
from tts_cli.pipeline import Chunk, Legibility, Pipeline, in_bursts, in_step
from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.reporting import HeldNotes
from tts_cli.studio.opening import open_voice
from tts_cli.text.frontend import Piece, ReadingOptions

_TASK_CHARACTERS = 400  # at the usual pace and sample rate
_FEWEST_TASKS = 4  # fewer are done sooner than processes start
_SLOT_SAMPLES = 3_000_000
_MOST_JOBS = 16  # more would only wait for the writer


class _Spoken(NamedTuple):
    plans: list[Plan]
    sounds: list[Any]  # each is a slice of the shared samples, or what found no room there
    notes: list[str]
    legibility: Legibility


def spoken_on_all_cores(
    pipeline: Pipeline, text: str | Iterable[str], jobs: int, *, keeps_plans: bool
) -> Iterator[Chunk]:
    """Samples may be 16-bit, and are good only until the next chunk is asked for.

    Unless it `keeps_plans`, a chunk's plan tells only its length.
    """
    legibility, jobs = Legibility(), min(jobs, _MOST_JOBS)

    def chunks() -> Iterator[Chunk]:
        # One piece of SSML may be hours long, so it is not handed out.
        for is_ssml, pieces in groupby(pipeline.pieces(text), lambda piece: bool(piece.ssml_line)):
            tasks = _tasks(pieces, pipeline.options)
            firsts = list(islice(tasks, 0 if is_ssml or jobs == 1 else _FEWEST_TASKS))
            if len(firsts) < _FEWEST_TASKS:
                own = chain.from_iterable(chain(firsts, tasks))
                yield from pipeline.spoken(own, in_bursts, legibility)
            else:
                yield from _spread(pipeline, chain(firsts, tasks), jobs, keeps_plans, legibility)

    return legibility.checked(in_step(chunks()))


def _tasks(pieces: Iterable[Piece], options: SpeechOptions) -> Iterator[list[Piece]]:
    most = _TASK_CHARACTERS * min(
        options.rate * SpeechOptions.sample_rate_hz / options.sample_rate_hz, 1
    )
    task, size = [], 0
    for piece in pieces:
        task.append(piece)
        if (size := size + len(piece.text)) >= most:
            yield task
            task, size = [], 0
    if task:
        yield task


def _spread(
    pipeline: Pipeline,
    tasks: Iterable[list[Piece]],
    jobs: int,
    keeps_plans: bool,
    legibility: Legibility,
) -> Iterator[Chunk]:
    """Samples come back in shared memory, as a pipe would cost a tenth of the time."""
    from multiprocessing.sharedctypes import RawArray

    slots = most_waiting(jobs)
    shared = RawArray("h", slots * _SLOT_SAMPLES)
    samples = np.frombuffer(shared, np.int16)
    voice = pipeline.cast.open(None).name
    worker = _Worker(voice, pipeline.options, pipeline.reading, shared, keeps_plans)
    placed = ((number % slots * _SLOT_SAMPLES, task) for number, task in enumerate(tasks))
    for spoken in map_in_order(worker, placed, jobs=jobs, batch=1):
        legibility.add(spoken.legibility)
        for note in spoken.notes:
            pipeline.reporter.note(note)
        for plan, sound in zip(spoken.plans, spoken.sounds, strict=True):
            own: Any = samples[sound] if isinstance(sound, slice) else sound
            yield Chunk(own, pipeline.options.sample_rate_hz, plan)


class _Worker:
    """It opens the voice in its own process."""

    def __init__(
        self,
        voice: str,
        options: SpeechOptions,
        reading: ReadingOptions,
        shared: Any,
        keeps_plans: bool,
    ) -> None:
        self._notes = HeldNotes()
        self._pipeline = Pipeline(voice, options, reading, self._notes, open_voice)
        self._shared, self._keeps_plans = shared, keeps_plans

    def __call__(self, placed: tuple[int, list[Piece]]) -> _Spoken:
        start, pieces = placed
        samples, stop = np.frombuffer(self._shared, np.int16), start + _SLOT_SAMPLES
        spoken = _Spoken([], [], [], Legibility())
        for chunk in self._pipeline.spoken(pieces, partial(in_bursts, size=64), spoken.legibility):
            plan, sound = chunk.plan, pcm16(chunk.samples)
            spoken.plans.append(
                plan if self._keeps_plans else Plan((Row(PAUSE, plan.duration_ms),))
            )
            if (end := start + len(sound)) <= stop:
                samples[start:end] = sound
                spoken.sounds.append(slice(start, end))
                start = end
            else:
                spoken.sounds.append(sound)
        spoken.notes.extend(self._notes.taken())
        return spoken
