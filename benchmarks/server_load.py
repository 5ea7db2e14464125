"""The server's errors and memory under many clients, of which some hang up. It needs Linux."""

import http.client
import json
import random
import re
import statistics
import subprocess
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import click

from benchmarks.timing import PROGRAM

_SENTENCES = Path(__file__).with_name("everyday.txt")
_HANG_UP_SHARE = 0.2
_SPEECH = "/v1/audio/speech"
_STEPS = 6  # of the run, with the memory after each


class Ask(NamedTuple):
    route: str
    body: bytes | None


def asks() -> tuple[list[Ask], list[Ask]]:
    """Paragraphs to be heard out, and chapters to hang up on, by every route and format."""
    lines = [line for line in _SENTENCES.read_text("utf-8").splitlines() if line[:1] not in "#"]
    seeded = random.Random(0)

    def of_each_kind(sentences: int) -> list[Ask]:
        text = "".join(seeded.choices(lines, k=sentences))
        kinds = [(_SPEECH, {"response_format": each}) for each in ("mp3", "wav", "flac", "opus")]
        kinds += [(_SPEECH, {"stream_format": "sse"})]
        kinds += [("/v1/audio/sentences", {}), ("/v1/audio/plan", {})]
        posts = [Ask(route, json.dumps({"input": text, **own}).encode()) for route, own in kinds]
        return [*posts, Ask(f"{_SPEECH}?{urlencode({'input': text})}", None)]

    return [ask for count in range(1, 6) for ask in of_each_kind(count)], of_each_kind(500)


def sent(port: int, ask: Ask) -> http.client.HTTPConnection:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    connection.request("POST" if ask.body else "GET", ask.route, ask.body)
    return connection


def heard(port: int, ask: Ask) -> tuple[bytes | int, float]:
    """The answer, and the seconds until it began. Of Ogg, whose serial is random, its length."""
    started = time.perf_counter()
    with closing(sent(port, ask)) as connection:
        response = connection.getresponse()
        waited_s, content = time.perf_counter() - started, response.read()
    if response.status != 200:
        raise http.client.HTTPException(response.status)
    return len(content) if content.startswith(b"OggS") else content, waited_s


def holdings(pid: int) -> str:
    """Mapped files are apart, since a voice that is open twice counts twice and is there once."""
    status = Path(f"/proc/{pid}/status").read_text()
    own, mapped = (int(re.findall(rf"Rss{kind}:\s*(\d+)", status)[0]) for kind in ("Anon", "File"))
    files = len(list(Path(f"/proc/{pid}/fd").iterdir()))
    return f"{own / 1024:.0f} MiB, and {mapped / 1024:.0f} of mapped files; {files} open files"


def run_load(port: int, pid: int, clients: int, seconds: int) -> None:
    paragraphs, chapters = asks()
    alone = {ask: heard(port, ask)[0] for ask in paragraphs}
    print(f"Before: {holdings(pid)}")
    deadline, waits_s = time.monotonic() + seconds, []

    def client(seed: int) -> Counter[str]:
        seeded, outcomes = random.Random(seed), Counter[str]()
        while time.monotonic() < deadline:
            try:
                if seeded.random() < _HANG_UP_SHARE:
                    with closing(sent(port, seeded.choice(chapters))):
                        time.sleep(seeded.uniform(0, 0.5))
                    outcomes["hung up"] += 1
                    continue
                content, waited_s = heard(port, ask := seeded.choice(paragraphs))
                waits_s.append(waited_s)
                outcomes["the same as alone" if content == alone[ask] else "errors"] += 1
            except (OSError, http.client.HTTPException):
                outcomes["errors"] += 1
                time.sleep(0.1)
        return outcomes

    with ThreadPoolExecutor(clients) as pool:
        results = pool.map(client, range(clients))
        for step in range(1, _STEPS + 1):
            time.sleep(seconds / _STEPS)
            print(f"After {step * seconds / _STEPS:.0f} s: {holdings(pid)}")
        outcomes = sum(results, Counter[str]())
    time.sleep(1)
    print(f"At rest: {holdings(pid)}")
    print(
        *(f"{outcomes[name]} {name}" for name in ("the same as alone", "hung up", "errors")),
        sep=", ",
    )
    cuts_ms = [1000 * cut for cut in statistics.quantiles(waits_s, n=20)]
    print(f"An answer begins after a median {cuts_ms[9]:.0f} ms, and 95% within {cuts_ms[18]:.0f}")


@click.command(help=__doc__)
@click.option("--clients", type=click.IntRange(1, 200), default=32, show_default=True)
@click.option("--seconds", type=click.IntRange(1, 3600), default=60, show_default=True)
def main(clients: int, seconds: int) -> None:
    command = [*PROGRAM, "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        assert server.stderr
        port = next(int(n) for line in server.stderr for n in re.findall(r"1:(\d+)/", line))
        with ThreadPoolExecutor(1) as reader:
            log = reader.submit(server.stderr.readlines)  # a full pipe would stop the server
            try:
                run_load(port, server.pid, clients, seconds)
            finally:
                server.terminate()
        print(f"{len(log.result())} lines in the server's log", *log.result()[:20], sep="\n")


if __name__ == "__main__":
    main()
