"""Everything that a program may rely on, one fact a line.

Run it to print the list for a new release. It needs the default voice.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
import tempfile
import urllib.error
import urllib.request
from pathlib import Path

import click

import tts_cli
from tts_cli.cli import program

PROGRAM = [sys.executable, "-m", "tts_cli"]
TEXT = "你好😀"
ROUTES = {
    "/": None,
    "/health": None,
    "/v1/models": None,
    "/v1/audio/voices": None,
    "/v1/audio/plan": {"input": TEXT},
    "/v1/audio/plan.srt": {"input": TEXT},
    "/v1/audio/plan.tsv": {"input": TEXT},
    "/v1/audio/plan.vtt": {"input": TEXT},
    "/v1/audio/sentences": {"input": TEXT},
    "/v1/audio/speech": {"input": TEXT},
    "/v1/audio/speech?input=ma1": None,
    "/v1/models/tts-1": None,
}
REQUEST_FIELDS = {
    "voice": ["gcin", "alloy", {"id": "gcin"}],
    "response_format": ["mp3", "opus", "ogg", "flac", "wav", "pcm"],
    "stream_format": ["audio"],
    "speed": [0.25, 4],
    "pitch": [-12, 12],
    "volume": [0, 4],
    "sample_rate": [8000, 48000],
    "style": ["citation"],
    "emotion": ["sad"],
    "contour_model": ["quartic"],
    "engine": ["specint"],
    "edits": [[{"index": 0, "spoken": "hang2", "duration_ms": 300}]],
}


def command_facts(command=program, path="mandarin-tts"):
    context = click.Context(command)
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from command_facts(command.get_command(context, name), f"{path} {name}")
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    yield f"{path} needs {[each.opts[0] for each in command.params if each.required]}"
    for each in command.params:
        is_flag = getattr(each, "is_flag", False)
        names = [f"argument {arguments.index(each) + 1}"] if each in arguments else each.opts
        for name in (*names, *each.secondary_opts):
            yield f"{path} {name} {'is a flag' if is_flag else 'takes a value'}"
            if each.multiple or each.nargs == -1:
                yield f"{path} {name} repeats"
        for choice in getattr(each.type, "choices", ()):
            yield f"{path} {names[-1]} {choice}"


def python_facts():
    for name in tts_cli.__all__:
        yield from _object_facts(getattr(tts_cli, name), f"tts_cli.{name}")
    synthesizer = tts_cli.Synthesizer()
    yield from _value_facts(synthesizer.options, "Synthesizer.options")
    yield from _value_facts(next(synthesizer.plan(TEXT)), "Plan")
    about = synthesizer.voice.description
    yield from (f"Synthesizer.voice.description.{name}" for name in dir(about) if name[0] != "_")


def _object_facts(thing, path):
    yield path
    if inspect.isclass(thing):
        for name, member in vars(thing).items():
            if not name.startswith("_"):
                yield from _object_facts(member, f"{path}.{name}")
    if callable(thing) and thing is not tts_cli.TtsError:
        parameters = inspect.signature(thing).parameters.values()
        named = [each for each in parameters if each.kind != each.VAR_KEYWORD]
        yield f"{path} needs {[each.name for each in named if each.default is each.empty]}"
        for place, each in enumerate(named, 1):
            yield f"{path} takes {each.name}"
            if each.kind != each.KEYWORD_ONLY:
                yield f"{path} takes {each.name} in place {place}"


def _value_facts(value, path):
    if dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            yield f"{path}.{field.name}"
            yield from _value_facts(getattr(value, field.name), f"{path}.{field.name}")
    elif isinstance(value, tuple) and value:
        yield from _value_facts(value[0], f"{path}[]")


def output_facts():
    def run(*arguments):
        return subprocess.run([*PROGRAM, *arguments], capture_output=True, check=True).stdout

    yield from _json_facts(json.loads(run("read", TEXT, "--format", "json")), "read json ")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.txt").write_text(TEXT, encoding="utf-8")
        run("batch", f"{folder}/in.txt", "-o", folder, "--timings", "json")
        yield from _json_facts(json.loads(Path(folder, "000001.json").read_bytes()), "timings ")
        headers = {"manifest": Path(folder, "manifest.tsv").read_bytes(), "plan": run("plan", TEXT)}
    for name, table in headers.items():
        header = next(line for line in table.decode().splitlines() if line[0] != "#")
        for place, column in enumerate(header.split("\t"), 1):
            yield f"{name} column {place} is {column}"


def server_facts():
    with subprocess.Popen([*PROGRAM, "serve", "--port", "0"], stderr=subprocess.PIPE) as server:
        try:
            base = re.search(r"http://[\d.:]+", server.stderr.readline().decode())[0]
            yield from _route_facts(base)
        finally:
            server.terminate()


def _route_facts(base):
    for route, body in [*ROUTES.items(), ("/v1/audio/speech", {})]:
        status, kind, content = _ask(base + route, body)
        name = f"{'GET' if body is None else 'POST'} {route} {status}"
        yield f"{name} {kind}"
        if kind == "application/json":
            yield from _json_facts(json.loads(content), f"{name} ")
        elif kind == "application/x-ndjson":
            yield from _json_facts(list(map(json.loads, content.splitlines())), f"{name} ")
    for field, values in REQUEST_FIELDS.items():
        # A field that is no longer read would pass in silence, so each must refuse nonsense too.
        for value in (*values, [[]]):
            status, kind, _ = _ask(base + "/v1/audio/speech", {"input": TEXT, field: value})
            yield f"speech field {field} = {json.dumps(value)} gives {status} {kind}"


def _ask(url, body):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        response = opener.open(url, None if body is None else json.dumps(body).encode())
    except urllib.error.HTTPError as error:
        response = error
    with response:
        return response.status, response.headers.get_content_type(), response.read()


def _json_facts(value, path):
    if isinstance(value, dict):
        for key, member in value.items():
            yield from _json_facts(member, f"{path}.{key}")
    elif isinstance(value, list):
        for member in value:
            yield from _json_facts(member, f"{path}[]")
    else:
        yield f"{path} is {'number' if type(value) in (int, float) else type(value).__name__}"


def surface():
    return {*command_facts(), *python_facts(), *output_facts(), *server_facts()}


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
