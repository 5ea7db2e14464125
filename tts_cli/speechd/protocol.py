"""The commands of Speech Dispatcher's module protocol, as its `module_process.c` takes them."""

import gc
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO

from tts_cli.heap import tune_malloc
from tts_cli.speechd.events import RESUMABLE, Events, MessageEnded, Output
from tts_cli.speechd.speaker import Speaker

MOST_MESSAGE_BYTES = 16 << 20  # the rest is not spoken
_MESSAGES = ("SPEAK", "CHAR", "KEY", "SOUND_ICON")
_SWITCH_INTERVAL_S = 0.0005  # the longest that synthesis delays a command


class Module:
    """The command loop. Each message is spoken on its own thread, so STOP never waits."""

    def __init__(self, commands: BinaryIO, replies: BinaryIO, speaker: Speaker) -> None:
        self._commands, self._output, self._speaker = commands, Output(replies), speaker
        self._settings: dict[str, str] = {}
        self._events: Events | None = None

    def run(self) -> None:
        tune_malloc()
        sys.setswitchinterval(_SWITCH_INTERVAL_S)
        for line in self._commands:
            if (command := line.decode(errors="replace").strip()) == "QUIT":
                self._stop()
                self._output.send("210 OK QUIT")
                return
            self._dispatch(command)
        self._stop()

    def _dispatch(self, command: str) -> None:
        send = self._output.send
        if command in _MESSAGES:
            send("202 OK RECEIVING MESSAGE")
            self._speak(command, "\n".join(self._lines()))
        elif command == "STOP":
            self._stop()
        elif command == "PAUSE":
            if self._events:
                self._events.pause()
        elif command == "SET":
            send("203 OK RECEIVING SETTINGS")
            self._settings |= self._parameters()
            send("203 OK SETTINGS RECEIVED")
        elif command == "INIT":
            self._speaker.warm_up()
            gc.freeze()  # or a full collection would cause an audible delay
            send("299-mandarin-tts is ready\n299 OK LOADED SUCCESSFULLY")
        elif command == "AUDIO":
            send("207 OK RECEIVING AUDIO SETTINGS")
            is_served = self._parameters().get("audio_output_method") == "server"
            refusal = "300-Speech Dispatcher 0.11 or later must play the sound\n300 MODULE ERROR"
            send("203 OK AUDIO INITIALIZED" if is_served else refusal)
        elif command == "LOGLEVEL":
            send("207 OK RECEIVING LOGLEVEL SETTINGS")
            self._parameters()
            send("203 OK LOGLEVEL SET")
        elif command.startswith("LIST VOICES"):
            send(self._voice_list(*command.lower().split()[2:4]))
        elif debug := re.match("DEBUG (ON|OFF)", command):
            send(f"200 OK DEBUGGING {debug[1]}")
        else:
            send("300 ERR UNKNOWN COMMAND")

    def _lines(self) -> Iterator[str]:
        """Yield the lines up to a lone dot."""
        room = MOST_MESSAGE_BYTES
        for line in iter(self._commands.readline, b""):
            if line == b".\n":
                return
            if room > 0:
                yield line[:room].removeprefix(b".").removesuffix(b"\n").decode(errors="replace")
            room -= len(line)

    def _parameters(self) -> dict[str, str]:
        return {name: value for name, _, value in (line.partition("=") for line in self._lines())}

    def _voice_list(self, language: str = "zh", variant: str = "none") -> str:
        if not re.match(r"(zh|cmn)\b", language) or variant != "none":
            return "304 CANT LIST VOICES"
        lines = (f"200-{name}\tzh\tnone\n" for name in self._speaker.voices.names())
        return "".join(lines) + "200 OK VOICE LIST SENT"

    def _speak(self, kind: str, text: str) -> None:
        self._stop()
        self._output.send("200 OK SPEAKING")
        events = self._events = Events(self._output, text.count(f'"{RESUMABLE}'))
        settings = dict(self._settings)

        def speak() -> None:
            with suppress(BrokenPipeError):  # the server has gone, and the commands will end too
                try:
                    with suppress(MessageEnded):
                        self._speaker.speak(kind, text, settings, events)
                finally:
                    events.end()

        threading.Thread(target=speak, daemon=True).start()

    def _stop(self) -> None:
        if self._events:
            self._events.stop()
