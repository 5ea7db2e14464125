"""A tiny neural voice, trained end to end on the default voice's speech."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from measures import SENTENCE, assert_refused, level_db, median_hz, praat_pitch, sound_of

from tts_cli import ReadingOptions, Row, Synthesizer
from tts_cli.building.corpus.finding import find_entries
from tts_cli.building.hsmm.training_set import gather_takes
from tts_cli.building.neural.batches import batch_of
from tts_cli.building.neural.examples import read_example
from tts_cli.building.neural.preparation import prepare_speaker
from tts_cli.building.neural.realignment import realign_examples
from tts_cli.dsp.vocoder import ddsp
from tts_cli.language.pinyin import SYLLABLES
from tts_cli.prosody.shapes import GRID, contours_hz
from tts_cli.reporting import QUIET, Reporter
from tts_cli.voices.description import Description, write_description
from tts_cli.voices.models import model_path
from tts_cli.voices.neural.model_file import Model, read_model, write_model
from tts_cli.voices.neural.network import predict
from tts_cli.voices.neural.rendering import render_rows
from tts_cli.voices.timing import time_rows

torch = pytest.importorskip("torch")
from tts_cli.building.neural import torch_model, training  # noqa: E402

# One worker has them all, so that the voice is trained once.
pytestmark = pytest.mark.xdist_group("neural")
STAGES = [
    training.Stage("regression", 150, 1e-2, 600, (1.0,), regression=1),
    training.Stage(
        "all", 4, 1e-3, 300, (1.0,), mel=1, phase=0.2, adversarial=0.1, feature_matching=0.3
    ),
]


def new_trainer(speaker):
    torch.set_num_threads(1)
    return training.Trainer(torch_model.random_network(32, (1, 2), 0), [speaker.examples])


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


@pytest.fixture
def installed(cli, trained, own_home):
    assert cli("voice", "install", "tiny", "--from", trained).out == "tiny: a neural voice\n"
    return own_home / "voices/tiny"


def test_it_speaks_its_plan_without_pytorch(cli, installed):
    done = cli("say", SENTENCE, "-v", "tiny", "-o", "-", env={"PYTHONPROFILEIMPORTTIME": "1"})
    samples, plan = sound_of(done), next(Synthesizer("tiny").plan(SENTENCE))
    assert " torch" not in done.err and " scipy" not in done.err
    assert len(samples) == 24 * plan.duration_ms and -35 < level_db(samples) < -12

    timing, (times_s, heard_hz) = time_rows(plan.rows), praat_pitch(samples)
    places = timing.onsets[:, None] + GRID * (timing.ends - timing.onsets)[:, None]
    planned_hz = np.interp(times_s * 24000, places.ravel(), contours_hz(plan.syllable_rows).ravel())
    assert len(times_s) > 100 and np.median(np.abs(heard_hz / planned_hz - 1)) < 0.01
    higher = sound_of(cli("say", SENTENCE, "-v", "tiny", "--pitch", 7, "-o", "-"))
    assert median_hz(higher) / median_hz(samples) == pytest.approx(1.5, rel=0.06)


def test_a_damaged_model_is_refused(cli, installed):
    path = model_path(installed, "neutral")
    whole, arrays = path.read_bytes(), dict(np.load(path))
    for change in (
        {"head": arrays["head"][1:]},
        {"kernels": np.nan * arrays["kernels"]},
        {"head": [{}]},
    ):
        np.savez(path, **arrays | change)
        assert_refused(cli("say", "你", "-v", "tiny", "-o", "-"), "damaged")
    path.write_bytes(whole.replace(b"'shape': (", b"'shape': [", 2))
    assert_refused(cli("say", "你", "-v", "tiny", "-o", "-"), "damaged")


SPOKEN_ROWS = st.builds(
    Row,
    st.sampled_from(
        [f"{base}{tone}" for base in (*sorted(SYLLABLES), "huar", "zher") for tone in "135"]
    ),
    st.sampled_from([1, 20, 200, 1500]),
    st.just("214"),
    st.sampled_from([30, 150]),
    st.sampled_from([150, 1200]),
    st.sampled_from([-120, 0, 24]),
    st.sampled_from([None, 0, 0.4, 1]),
)


@given(
    SPOKEN_ROWS,
    st.lists(
        SPOKEN_ROWS | st.builds(Row, st.just("pause"), st.sampled_from([0, 1, 300])), max_size=5
    ),
)
def test_any_plan_gives_sound_of_its_exact_length(model, last, rows):
    samples = render_rows([*rows, last], model)
    assert len(samples) == 24 * sum(row.duration_ms for row in (*rows, last))
    assert samples.dtype == np.float32 and np.abs(samples).max() <= 1


def test_numpy_and_pytorch_give_the_same_sound(speaker, model):
    example = read_example(speaker.examples[0])
    batch, ours = batch_of(example, 0, with_sound=True), predict(model.network, example.knots()[0])
    inputs = torch.from_numpy(batch.categories), torch.from_numpy(batch.features)
    theirs = torch_model.TorchNetwork(model.network, 1)(*inputs, torch.ones(len(ours), 1))
    assert np.allclose(ours, theirs.detach(), atol=1e-3)

    excitation, rows = batch.sound.excitation, ours[batch.sound.knots_before, : ddsp.PARAMETERS]
    rows[:, ddsp.PHASE] += np.linspace(-2, 2, 24)
    ddsp.add_grains(samples := np.zeros_like(batch.sound.samples), rows, excitation)
    noise = ddsp.noise_rows(excitation.times.astype(int), excitation.noise_lengths)
    made = torch_model.synthesize(
        torch.from_numpy(rows), excitation, len(samples), torch.from_numpy(noise)
    )
    assert np.abs(samples).max() > 0.1 and np.allclose(samples, made, atol=1e-3)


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
            predict(model.network, example.knots()[0])[:, :80] - batch.targets[:, :80]
        ).mean()

    moved = realign_examples(model.network, speaker.examples, tmp_path, QUIET)
    assert np.mean(list(map(distance, moved))) < np.mean(list(map(distance, speaker.examples)))
