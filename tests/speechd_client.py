"""Plays Speech Dispatcher's part towards a module."""

import re
import subprocess
import sys
from typing import NamedTuple

import numpy as np

COMMAND = (sys.executable, "-m", "tts_cli", "speechd")


class Heard(NamedTuple):
    samples: np.ndarray
    marks: dict  # each with the count of samples before it
    ending: str


class Client:
    def __init__(self, *command, **options):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen(command or COMMAND, **pipes, **options)
        assert self.ask("INIT")[-1].startswith(b"299 ")
        assert self.tell("AUDIO", "audio_output_method=server") == [b"203 OK AUDIO INITIALIZED"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self.process:
            self.process.kill()

    def send(self, text):
        self.process.stdin.write(text.encode(errors="surrogatepass") + b"\n")
        self.process.stdin.flush()

    def reply(self):
        lines = [self.process.stdout.readline().removesuffix(b"\n")]
        while lines[-1][3:4] == b"-":
            lines.append(self.process.stdout.readline().removesuffix(b"\n"))
        assert lines[-1], "the module has ended"
        return lines

    def ask(self, command):
        self.send(command)
        return self.reply()

    def tell(self, command, body):
        assert self.ask(command)[0].startswith(b"20")
        return self.ask(re.sub(r"(^|\n)\.", r"\1..", body) + "\n.")

    def set(self, **settings):
        lines = "\n".join(f"{name}={value}" for name, value in settings.items())
        assert self.tell("SET", lines) == [b"203 OK SETTINGS RECEIVED"]

    def begin(self, text, kind="SPEAK"):
        assert self.tell(kind, text) == [b"200 OK SPEAKING"]
        assert self.reply() == [b"701 BEGIN"]

    def listen(self):
        blocks, marks = [np.zeros(0)], {}
        while (lines := self.reply())[-1][:3] in (b"700", b"705"):
            if lines[-1] == b"700 INDEX MARK":
                marks[lines[0][4:].decode()] = sum(map(len, blocks))
                continue
            escaped = lines[-2].removeprefix(b"705-AUDIO\0")
            content = escaped.replace(b"\x7d\x2a", b"\n").replace(b"\x7d\x5d", b"\x7d")
            assert f"705-num_samples={len(content) // 2}".encode() in lines
            blocks.append(np.frombuffer(content, "<i2") / 32768)
        return Heard(np.concatenate(blocks), marks, lines[-1].decode())

    def hear(self, text, kind="SPEAK"):
        self.begin(text, kind)
        return self.listen()
