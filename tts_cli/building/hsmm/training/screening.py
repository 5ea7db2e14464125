"""Transcript verification: finding the takes that do not say their text, by a garbage model."""

from collections.abc import Mapping, Sequence
from functools import partial

from tts_cli.analysis.alignment.state_chains import path_with_garbage
from tts_cli.building.hsmm.training.speaker_transforms import transforms_by_speaker
from tts_cli.building.hsmm.training.takes import Take, Transforms, scored_chain
from tts_cli.parallel import map_in_order
from tts_cli.reporting import Reporter
from tts_cli.voices.hsmm.model import VOICED, Model

_MOST_UNSAID = 1
_MOST_EXTRA_FRAMES = 60  # of voice: a cough or a hesitation does no harm


def verify_transcripts(model: Model, takes: Sequence[Take], reporter: Reporter) -> list[str]:
    """Return each take's fault as a message, or "" if it says its text."""
    transforms = transforms_by_speaker(model, takes, reporter)
    work = partial(_fault, model, takes, transforms)
    found = map_in_order(work, range(len(takes)), jobs=reporter.jobs)
    return list(reporter.progress(found, len(takes), "Checking"))


def _fault(
    model: Model, takes: Sequence[Take], transforms: Mapping[str, Transforms], number: int
) -> str:
    take = takes[number]
    chain, terms = scored_chain(model, take, transforms[take.speaker])
    path = path_with_garbage(model, chain, take.frames(), terms)
    if path is None or path.is_said.mean() <= 0.5:
        return "it does not say its text"
    if (unsaid := (~path.is_said).sum()) > _MOST_UNSAID:
        return f"it does not say its text: {unsaid} of {len(path.is_said)} syllables are missing"
    is_voiced = take.frames()[:, VOICED] > 0
    if sum(is_voiced[start:stop].sum() for start, stop in path.insertions) > _MOST_EXTRA_FRAMES:
        return "it says more than its text"
    return ""
