"""The model's .npz file format, validated on loading because voices are shared."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from tts_cli.voices.hsmm.context.questions import Question, QuestionSet
from tts_cli.voices.hsmm.model import (
    SHAPES,
    STATES,
    VOICED,
    Forest,
    GlobalStatistics,
    Model,
    Stream,
)
from tts_cli.voices.model_files import read_arrays, require, write_arrays

_FORMAT = 1
_LARGEST_MEANS = {"spectrum": 20, "aperiodicity": 20, "pitch": 5, "duration": 20_000}
_LARGEST_LOG_VARIANCE = 25


def write_model(path: Path, model: Model) -> None:
    """Write the model with its questions, so that a later question set cannot change it."""
    asked = np.unique(np.concatenate([each.forest.questions for each in model.streams.values()]))
    questions = (model.questions.questions[number] for number in asked)
    listing = "\n".join(" ".join((name, field, *values)) for name, field, values in questions)
    arrays: dict[str, Any] = {
        "questions": np.frombuffer(listing.encode(), np.uint8),
        **model.statistics._asdict(),
    }
    for name, (forest, means, variances, voiced_shares, counts) in model.streams.items():
        own = {
            "roots": forest.roots.astype(np.int32),
            "questions": asked.searchsorted(forest.questions).astype(np.int32),
            "children": forest.children.astype(np.int32),
            "means": means.astype(np.float16),
            "log_variances": np.log(variances).astype(np.float16),
            "voiced_shares": voiced_shares.astype(np.float16),
            "counts": counts.astype(np.float32),
        }
        arrays |= {f"{name}.{part}": array for part, array in own.items()}
    write_arrays(path, _FORMAT, arrays)


def read_model(path: Path) -> Model:
    """Return the model, which is cached until the file changes."""
    return read_arrays(path, _FORMAT, _checked)


def _checked(arrays: Mapping[str, Any]) -> Model:
    lines = map(str.split, arrays["questions"].tobytes().decode().splitlines())
    questions = QuestionSet([Question(name, key, tuple(rest)) for name, key, *rest in lines])
    streams = {name: _stream(arrays, name, len(questions.fields)) for name in SHAPES}
    by_column = np.array([arrays[name] for name in GlobalStatistics._fields[:4]], np.float32)
    low_hz, high_hz, sentences = (float(arrays[name]) for name in GlobalStatistics._fields[4:])
    require(by_column.shape == (4, VOICED), np.abs(by_column) < 1e4, by_column[1:] > 0)
    require(20 < low_hz < high_hz < 2000, 0 <= sentences < 1e9)
    statistics = GlobalStatistics._make([*by_column, low_hz, high_hz, int(sentences)])
    return Model(questions, streams, statistics)


def _stream(arrays: Mapping[str, Any], name: str, question_count: int) -> Stream:
    roots, asked, children = (arrays[f"{name}.{part}"].astype(np.intp) for part in Forest._fields)
    means, log_variances, voiced_shares, counts = (
        arrays[f"{name}.{part}"].astype(np.float32)
        for part in ("means", "log_variances", "voiced_shares", "counts")
    )
    nodes, leaves = len(asked), len(means)
    require(
        roots.shape == (1 if name == "duration" else STATES,),
        (asked.shape, children.shape) == ((nodes,), (nodes, 2)),
        means.shape == log_variances.shape == (leaves, *SHAPES[name]),
        voiced_shares.shape == counts.shape == (leaves,),
    )
    links = np.append(roots, children)
    require(
        (asked >= 0) & (asked < question_count),
        (links >= -leaves) & (links < nodes),
        (children < 0) | (children > np.arange(nodes)[:, None]),  # or a descent might never end
        np.abs(means) < _LARGEST_MEANS[name],
        name != "duration" or means > 0,
        np.abs(log_variances) < _LARGEST_LOG_VARIANCE,
        (voiced_shares >= 0) & (voiced_shares <= 1) & (counts > 0) & np.isfinite(counts),
    )
    return Stream(
        Forest(roots, asked, children), means, np.exp(log_variances), voiced_shares, counts
    )
