"""A server started by the real command, and a client of it."""

import http.client
import json
import os
import re
import subprocess
import sys
from contextlib import closing, contextmanager
from typing import NamedTuple


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    content: bytes

    @property
    def json(self):
        return json.loads(self.content)

    @property
    def lines(self):
        return [json.loads(line) for line in self.content.splitlines()]


class Server:
    def __init__(self, port, log, key):
        self.port, self.log, self.key = port, log, key
        self.url = f"http://127.0.0.1:{port}"

    def ask(self, route, body=None, headers=None, *, method=None, most_bytes=None):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            content = body if isinstance(body, bytes | None) else json.dumps(body)
            method = method or ("GET" if body is None else "POST")
            connection.request(method, route, content, headers or {})
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read(most_bytes))


@contextmanager
def running_server(*options, key=None):
    command = [sys.executable, "-m", "tts_cli", "serve", "--port", "0", *options]
    environment = os.environ | {"MANDARIN_TTS_API_KEY": key or ""}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as own:
        try:
            ports = (re.search(r"serving on .*:(\d+)/", line) for line in own.stderr)
            started = Server(int(next(filter(None, ports))[1]), own.stderr, key)
            yield started
        finally:
            own.terminate()
        assert "Traceback" not in (log := own.stderr.read()), log
