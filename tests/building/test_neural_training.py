"""A tiny neural voice, trained end to end on the default voice's speech."""

import numpy as np
import pytest
from measures import SENTENCE, level_db, median_hz, sound_of

from tts_cli import ReadingOptions, Synthesizer
from tts_cli.building.corpus.finding import find_entries
from tts_cli.building.hsmm.training_set import gather_takes
from tts_cli.building.neural.batches import batch_of
from tts_cli.building.neural.examples import read_example
from tts_cli.building.neural.landmarks import knot_edges
from tts_cli.building.neural.postfilter import sharpened
from tts_cli.building.neural.preparation import prepare_speaker
from tts_cli.building.neural.realignment import realign_examples
from tts_cli.dsp.vocoder import ddsp
from tts_cli.reporting import QUIET, Reporter
from tts_cli.voices.description import Description, write_description
from tts_cli.voices.models import model_path
from tts_cli.voices.neural.inputs import BURST_KNOT
from tts_cli.voices.neural.model_file import Model, read_model, write_model
from tts_cli.voices.neural.network import predict
from tts_cli.voices.neural.rendering import render_rows

torch = pytest.importorskip("torch")
from tts_cli.building.neural import torch_model, training  # noqa: E402

# One worker has them all, so that the voice is trained once.
pytestmark = pytest.mark.xdist_group("neural")
STAGES = [
    training.Stage("regression", 120, 1e-2, 500, (1.0,), regression=1, divergence=0.01),
    training.Stage("all", 4, 1e-3, 300, (1.0,), *[0.1] * 7),
]


def new_trainer(speaker):
    torch.set_num_threads(1)
    return training.Trainer(torch_model.random_network(32, (0, 1, 2), 0), [speaker.examples])


@pytest.fixture(scope="module")
def speaker(read_aloud, tmp_path_factory):
    folder = tmp_path_factory.mktemp("neural")
    entries, _ = find_entries([read_aloud(folder / "corpus", 8)])
    takes = gather_takes(entries, folder / "frames", ReadingOptions(), None, QUIET)
    return prepare_speaker(takes, folder / "examples", QUIET, denoise=False)


@pytest.fixture(scope="module")
def trained(speaker, tmp_path_factory):
    """The voice's folder."""
    folder = tmp_path_factory.mktemp("trained") / "tiny"
    (folder / "models").mkdir(parents=True)
    network = new_trainer(speaker).run(STAGES, folder.with_name("checkpoint"), QUIET)
    write_model(model_path(folder, "neutral"), Model(network, speaker.median_hz, 8))
    write_description(folder, Description(speaker.low_hz, speaker.high_hz, kind="neural"))
    return folder


@pytest.fixture(scope="module")
def model(trained):
    return read_model(model_path(trained, "neutral"))


def test_it_is_installed_and_speaks(cli, trained, own_home):
    assert cli("voice", "install", "tiny", "--from", trained).out == "tiny: a neural voice\n"
    samples = sound_of(cli("say", SENTENCE, "-v", "tiny", "-o", "-"))
    assert -35 < level_db(samples) < -12 and 92 < median_hz(samples) < 175


@pytest.mark.parametrize("lead", [0, 7, 30, 61])
def test_a_burst_is_found_to_the_sample(lead):
    samples = 1e-4 * np.random.default_rng(0).standard_normal(6000)
    samples[1200 + lead :][:40] += 0.2 * np.cos(np.arange(40)) * 0.9 ** np.arange(40)
    states = np.array([[0, 2, 4, 7, 10, 14], [14, 20, 26, 32, 38, 44]])
    edges, _ = knot_edges(["ba1"], states, samples, np.arange(1700.0, 5000, 120))
    assert edges[0, BURST_KNOT] == pytest.approx(1200 + lead, abs=1)


def test_numpy_and_pytorch_give_the_same_sound(speaker, model):
    example = read_example(speaker.examples[0])
    batch, ours = batch_of(example, 0, with_sound=True), predict(model.network, example.knots()[0])
    inputs = torch.from_numpy(batch.categories), torch.from_numpy(batch.features)
    theirs = torch_model.TorchNetwork(model.network, 1)(*inputs, torch.ones(len(ours), 1))
    assert np.allclose(ours, theirs.detach(), atol=1e-3)

    excitation, rows = batch.sound.excitation, ours[batch.sound.knots_before, : ddsp.PARAMETERS]
    rows[:, ddsp.PHASE] += np.linspace(-2, 2, 24)
    rows[:, ddsp.PHASE.stop :] += np.linspace(-1, 1, ddsp.PARAMETERS - ddsp.PHASE.stop)
    ddsp.add_grains(samples := np.zeros_like(batch.sound.samples), rows, excitation)
    noise = ddsp.noise_rows(excitation.times.astype(int), excitation.noise_lengths)
    made = torch_model.synthesize(
        torch.from_numpy(rows), excitation, len(samples), torch.from_numpy(noise)
    )
    assert np.abs(samples).max() > 0.1 and np.allclose(samples, made, atol=1e-3)


def test_sharper_formants_keep_the_level(speaker, model):
    rows = next(Synthesizer("gcin").plan(SENTENCE)).rows
    sharp = model._replace(network=sharpened(model.network, 1.5, speaker.examples))
    before, after = render_rows(rows, model), render_rows(rows, sharp)
    assert level_db(after) == pytest.approx(level_db(before), abs=1)
    assert level_db(after - before) > level_db(before) - 20


def test_interrupted_training_goes_on_to_the_same_weights(speaker, tmp_path, monkeypatch):
    class Interrupting(Reporter):
        def note(self, message):
            if "all, step 2" in message:
                raise KeyboardInterrupt

    monkeypatch.setattr(training, "_STEPS_BETWEEN_CHECKPOINTS", 2)
    stages = [STAGES[0]._replace(steps=3), STAGES[1]]
    with pytest.raises(KeyboardInterrupt):
        new_trainer(speaker).run(stages, tmp_path / "broken", Interrupting())
    resumed, whole = (
        new_trainer(speaker).run(stages, tmp_path / n, QUIET) for n in ("broken", "whole")
    )
    assert all(map(np.array_equal, resumed, whole)) and whole.head.any()


def test_realignment_brings_the_knots_nearer_the_models_spectra(speaker, model, tmp_path):
    def distance(path):
        batch = batch_of(example := read_example(path), 0, with_sound=False)
        assert (np.diff(example.edges.ravel()) >= 0).all()
        return np.abs(
            ddsp.envelopes_of(predict(model.network, example.knots()[0])) - batch.targets[:, :80]
        ).mean()

    moved = realign_examples(model.network, speaker.examples, tmp_path, QUIET)
    assert np.mean(list(map(distance, moved))) < np.mean(list(map(distance, speaker.examples)))
