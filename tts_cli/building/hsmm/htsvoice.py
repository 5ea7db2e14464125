"""Export to hts_engine's .htsvoice format, version 1.0."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.mlpg import WINDOWS
from tts_cli.dsp.vocoder.layout import ALL_PASS, HOP, RATE_HZ
from tts_cli.dsp.vocoder.mixed_excitation import band_interpolation
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.voices.hsmm.generation import gv_scale
from tts_cli.voices.hsmm.model import COLUMNS, STATES, UNIT_HZ, Forest, Model, Stream
from tts_cli.voices.hsmm.model_file import read_model
from tts_cli.voices.hsmm.rendering import GAIN, NOISE_POWER
from tts_cli.voices.hsmm.voice import find_hsmm_voice

_STREAMS = {"MCP": "spectrum", "LF0": "pitch", "LPF": "aperiodicity"}
_FILTER_TAPS = 31
_FULL_SCALE = 32768


def export_htsvoice(name: str, emotion: str | None, path: Path) -> None:
    voice = find_hsmm_voice(name, "be an htsvoice")
    about, models = voice.description, voice.models
    if emotion and emotion not in models:
        raise TtsError(f"{name} has not learned {emotion}; choose one of: {', '.join(models)}")
    if path.resolve().is_relative_to(voice.folder.resolve()):
        raise TtsError(f"{path} is inside the voice; choose a place outside it")
    credit = " ".join(f"{about.credit}; licence {about.licence or 'not stated'}".split())
    write_atomically(path, _serialize(read_model(voice.model_for(emotion)), credit))


def _serialize(model: Model, credit: str) -> bytes:
    streams = {
        "MCP": _shifted(model.streams["spectrum"], np.log(GAIN * _FULL_SCALE)),
        "LF0": _shifted(model.streams["pitch"], np.log(UNIT_HZ)),
        "LPF": _as_filters(model.streams["aperiodicity"]),
    }
    head = [
        "[GLOBAL]",
        "HTS_VOICE_VERSION:1.0",
        f"SAMPLING_FREQUENCY:{RATE_HZ}",
        f"FRAME_PERIOD:{HOP}",
        f"NUM_STATES:{STATES}",
        f"NUM_STREAMS:{len(streams)}",
        f"STREAM_TYPE:{','.join(streams)}",
        "FULLCONTEXT_FORMAT:HTS_TTS_CMN",
        "FULLCONTEXT_VERSION:1.0",
        'GV_OFF_CONTEXT:"*-sil+*","*-pau+*"',
        f"COMMENT:{credit[:200]}",  # hts_engine reads lines of up to 1,024 bytes
        "[STREAM]",
    ]
    durations = model.streams["duration"]
    parts = {
        "DURATION_PDF": [_distributions(durations, is_msd=False)],
        "DURATION_TREE": [_trees(model, durations.forest)],
    }
    for kind, stream in streams.items():
        _, blocks, columns = stream.means.shape
        head += [
            f"VECTOR_LENGTH[{kind}]:{columns}",
            f"IS_MSD[{kind}]:{int(kind == 'LF0')}",
            f"NUM_WINDOWS[{kind}]:{blocks}",
            f"USE_GV[{kind}]:{int(kind != 'LPF')}",
            f"OPTION[{kind}]:{f'ALPHA={ALL_PASS}' if kind == 'MCP' else ''}",
        ]
        windows = [[1], *WINDOWS[1:blocks]]
        parts[f"STREAM_WIN[{kind}]"] = [
            f"{len(each)} {' '.join(map(str, each))}\n".encode() for each in windows
        ]
        parts[f"STREAM_PDF[{kind}]"] = [_distributions(stream, is_msd=kind == "LF0")]
        parts[f"STREAM_TREE[{kind}]"] = [_trees(model, stream.forest)]
        if kind != "LPF":
            parts[f"GV_PDF[{kind}]"] = [_global_variance(model, _STREAMS[kind])]
            parts[f"GV_TREE[{kind}]"] = [b'{*}[2]\n   "gv_1"\n']
    head.append("[POSITION]")
    data = bytearray()
    for key, blobs in parts.items():
        ranges = []
        for blob in blobs:
            ranges.append(f"{len(data)}-{len(data) + len(blob) - 1}")
            data += blob
        head.append(f"{key}:{','.join(ranges)}")
    return "\n".join([*head, "[DATA]\n"]).encode(errors="replace") + data


def _shifted(stream: Stream, offset: float) -> Stream:
    means = stream.means.copy()
    means[:, 0, 0] += offset
    return stream._replace(means=means)


def _as_filters(stream: Stream) -> Stream:
    """Return aperiodicity as low-pass filters for the pulses; the noise gets the complement."""
    noise = np.exp(NOISE_POWER * stream.means[:, 0] @ band_interpolation()).clip(0, 1)
    passed = np.sqrt(1 - noise) / (np.sqrt(1 - noise) + np.sqrt(noise))
    taps = np.roll(np.fft.irfft(passed), _FILTER_TAPS // 2, axis=1)[:, None, :_FILTER_TAPS]
    return stream._replace(means=taps * np.hamming(_FILTER_TAPS), variances=np.ones_like(taps))


def _first_leaves(forest: Forest) -> list[int]:
    """Return each tree's first leaf, which is reached by answering no throughout."""
    firsts = []
    for node in forest.roots.tolist():
        while node >= 0:
            node = int(forest.children[node, 0])
        firsts.append(~node)
    return firsts


def _distributions(stream: Stream, *, is_msd: bool) -> bytes:
    count = len(stream.means)
    columns: list[Floats] = [stream.means.reshape(count, -1), stream.variances.reshape(count, -1)]
    columns += [stream.voiced_shares[:, None]] * is_msd
    sizes = np.diff([*_first_leaves(stream.forest), count])
    return sizes.astype("<u4").tobytes() + np.hstack(columns).astype("<f4").tobytes()


def _global_variance(model: Model, name: str) -> bytes:
    statistics, columns = model.statistics, COLUMNS[name]
    wanted = statistics.generated_variance[columns] * gv_scale(model, name) ** 2
    values = np.concatenate([wanted, statistics.variance_spread[columns]])
    return np.array([1], "<u4").tobytes() + values.astype("<f4").tobytes()


def _trees(model: Model, forest: Forest) -> bytes:
    questions = model.questions.questions
    lines = []
    for question in (questions[number] for number in np.unique(forest.questions)):
        patterns = ",".join(f'"{pattern}"' for pattern in question.patterns)
        lines.append(f"QS {question.name} {{ {patterns} }}")
    for state, (root, first) in enumerate(zip(forest.roots, _first_leaves(forest), strict=True), 2):
        lines += ["", f"{{*}}[{state}]", *_tree_lines(model, forest, int(root), first)]
    return ("\n".join(lines) + "\n").encode()


def _tree_lines(model: Model, forest: Forest, root: int, first_leaf: int) -> Iterator[str]:
    def link(node: int) -> str:
        return f'"leaf_{~node - first_leaf + 1}"' if node < 0 else str(root - node)

    if root < 0:
        yield f"   {link(root)}"
        return
    yield "{"
    pending = [root]
    while pending:
        node = pending.pop()
        no, yes = forest.children[node].tolist()
        name = model.questions.questions[forest.questions[node]].name
        yield f"   {link(node)} {name} {link(no)} {link(yes)}"
        pending += [child for child in (yes, no) if child >= 0]
    yield "}"
