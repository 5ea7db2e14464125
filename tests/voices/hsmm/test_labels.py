import re
from fnmatch import fnmatchcase
from itertools import pairwise

import pytest

from tts_cli import Synthesizer
from tts_cli.voices.hsmm.context.fields import TEMPLATE

EXAMPLE = "一群活泼可爱的男孩子在草地踢足球"
PLACES = ("b6 b7 e2", "b8 b9 h1", "b10 b11 k2", "e3 e4 h2", "h3 h4 k4", "k5 k6 m5")
FIELDS = re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>[a-z0-9]+)", re.escape(TEMPLATE)))


@pytest.fixture(scope="module")
def labels(cli):
    return [
        line.split()
        for line in cli("labels", EXAMPLE + "。花儿，好吗？", "-v", "gcin").out.splitlines()
    ]


def test_monophones_of_the_thesiss_example_fill_the_plans_time(cli):
    lines = [
        line.split() for line in cli("labels", "--mono", EXAMPLE, "-v", "gcin").out.splitlines()
    ]
    phones = " ".join(line[2] for line in lines if line[2] != "pau")
    assert (
        phones == "sil i q vn h uo p uo k e ai d e n an h ai z ii z ai c ao d i t i z u q iou sil"
    )
    assert lines[0][0] == "0" and all(one[1] == other[0] for one, other in pairwise(lines))
    assert all(int(end) > int(start) for start, end, _ in lines)
    assert int(lines[-1][1]) == 10_000 * next(Synthesizer("gcin").plan(EXAMPLE)).duration_ms


def test_the_six_layers_hold_the_right_values(labels):
    assert labels[2][2].startswith("sil^i-q+vn=h@1_2/A:xx_i-m1_m4=1/B:q_vn!m2_m2#2@2!1+2@1#2_")
    assert "/C:h+uo-m2=m2#2/D:xx-xx/E:m&2^1_1/F:" in labels[2][2]
    fields = [FIELDS.fullmatch(label[2]).groupdict() for label in labels]
    assert (fields[0]["p3"], fields[0]["b1"], fields[0]["c2"], fields[0]["m2"]) == (
        "sil",
        "xx",
        "i",
        "16",
    )
    assert [each["p3"] for each in fields[-9:]] == [
        "h",
        "ua",
        "er",
        "pau",
        "h",
        "ao",
        "m",
        "a",
        "sil",
    ]
    assert [fields[-2][name] for name in ("m1", "k1", "k5", "k6", "j1", "j2")] == [
        "1",
        "q",
        "2",
        "1",
        "d",
        "1",
    ]
    for each in fields:
        if each["b5"] != "xx":
            for forward, backward, size in map(str.split, PLACES):
                assert int(each[forward]) + int(each[backward]) == int(each[size]) + 1


def test_each_question_asks_of_its_own_field_alone(cli, labels):
    lines = cli("labels", "--questions").out.splitlines()
    assert sum(line.startswith("QS") for line in lines) > 1500
    renamed = {"LL": "p1", "L": "p2", "C": "p3", "R": "p4", "RR": "p5"}
    for line in lines:
        kind, name, patterns = re.fullmatch(r'(C?QS) "([^"]+)" \{(.*)\}', line).groups()
        field = renamed.get(name.split("-")[0], name.split("-")[0])
        for _, _, label in labels[::3]:
            value = FIELDS.fullmatch(label)[field]
            if kind == "CQS":
                pattern = (
                    re.escape(patterns).replace(r"\*", ".*").replace(re.escape(r"(\d+)"), r"(\d+)")
                )
                match = re.fullmatch(pattern, label)
                assert (match[1] if match else "xx") == value, line
            else:
                for pattern in patterns.split(",")[:3]:
                    asked = re.sub(r"/[A-M]:", "", pattern).strip("*^-+=@_!#&")
                    assert fnmatchcase(label, pattern) == (asked == value), (line, label)
