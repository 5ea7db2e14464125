"""Parallel synthesis of a long text, with the same samples as one core gives."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, groupby, islice
from typing import Any, NamedTuple

import numpy as np

from tts_cli.audio.encoding import pcm16
from tts_cli.options import SpeechOptions
from tts_cli.parallel import map_in_order, max_pending_batches
from tts_cli.pipeline.stages import Chunk, Legibility, Pipeline, in_bursts, without_drift
from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.reporting import BufferedReporter
from tts_cli.text.frontend import Segment

_TASK_CHARACTERS = 400  # at the usual pace and sample rate
_FEWEST_TASKS = 4  # fewer are done sooner than processes start
_SLOT_SAMPLES = 3_000_000
_MOST_JOBS = 16  # more would only wait for the writer


class _Result(NamedTuple):
    plans: list[Plan]
    sounds: list[Any]  # each is a slice of the shared samples, or what found no room there
    notes: list[str]
    legibility: Legibility


def synthesize_in_parallel(
    pipeline: Pipeline, text: str | Iterable[str], jobs: int, *, keeps_plans: bool
) -> Iterator[Chunk]:
    """Yield the chunks in order, as Synthesizer.speak_in_parallel describes them."""
    legibility, jobs = Legibility(), min(jobs, _MOST_JOBS)

    def chunks() -> Iterator[Chunk]:
        # One SSML document may be hours long, so it is not handed out.
        for is_ssml, segments in groupby(
            pipeline.segments(text), lambda segment: bool(segment.ssml_line)
        ):
            tasks = _tasks(segments, pipeline.options)
            firsts = list(islice(tasks, 0 if is_ssml or jobs == 1 else _FEWEST_TASKS))
            if len(firsts) < _FEWEST_TASKS:
                own = chain.from_iterable(chain(firsts, tasks))
                yield from pipeline.synthesize(own, in_bursts, legibility)
            else:
                yield from _from_workers(
                    pipeline, chain(firsts, tasks), jobs, keeps_plans, legibility
                )

    return legibility.checked(without_drift(chunks()))


def _tasks(segments: Iterable[Segment], options: SpeechOptions) -> Iterator[list[Segment]]:
    most = _TASK_CHARACTERS * min(
        options.rate * SpeechOptions.sample_rate_hz / options.sample_rate_hz, 1
    )
    task, size = [], 0
    for segment in segments:
        task.append(segment)
        if (size := size + len(segment.text)) >= most:
            yield task
            task, size = [], 0
    if task:
        yield task


def _from_workers(
    pipeline: Pipeline,
    tasks: Iterable[list[Segment]],
    jobs: int,
    keeps_plans: bool,
    legibility: Legibility,
) -> Iterator[Chunk]:
    """Samples come back in shared memory, as a pipe would cost a tenth of the time."""
    from multiprocessing.sharedctypes import RawArray

    slots = max_pending_batches(jobs)
    shared = RawArray("h", slots * _SLOT_SAMPLES)
    samples = np.frombuffer(shared, np.int16)
    worker = _Worker(pipeline, shared, keeps_plans)
    placed = ((number % slots * _SLOT_SAMPLES, task) for number, task in enumerate(tasks))
    for result in map_in_order(worker, placed, jobs=jobs, batch=1):
        legibility.add(result.legibility)
        for note in result.notes:
            pipeline.reporter.note(note)
        for plan, sound in zip(result.plans, result.sounds, strict=True):
            own: Any = samples[sound] if isinstance(sound, slice) else sound
            yield Chunk(own, pipeline.options.sample_rate_hz, plan)


class _Worker:
    """Synthesizes one task into its slot of the shared memory."""

    def __init__(self, parent: Pipeline, shared: Any, keeps_plans: bool) -> None:
        self._notes = BufferedReporter()
        voices = parent.voices.reporting_to(self._notes)
        self._pipeline = replace(parent, voices=voices, reporter=self._notes)
        self._shared, self._keeps_plans = shared, keeps_plans

    def __call__(self, placed: tuple[int, list[Segment]]) -> _Result:
        start, segments = placed
        samples, stop = np.frombuffer(self._shared, np.int16), start + _SLOT_SAMPLES
        result = _Result([], [], [], Legibility())
        for chunk in self._pipeline.synthesize(
            segments, partial(in_bursts, size=64), result.legibility
        ):
            plan, sound = chunk.plan, pcm16(chunk.samples)
            result.plans.append(
                plan if self._keeps_plans else Plan((Row(PAUSE, plan.duration_ms),))
            )
            if (end := start + len(sound)) <= stop:
                samples[start:end] = sound
                result.sounds.append(slice(start, end))
                start = end
            else:
                result.sounds.append(sound)
        result.notes.extend(self._notes.taken())
        return result
