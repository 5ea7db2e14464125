"""The resident module: how soon it echoes a key and obeys STOP, and whether it lasts."""

import random
import subprocess
import sys
import time
from pathlib import Path

import click
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from speechd_client import Client

_ESPEAK = "/usr/lib/speech-dispatcher-modules/sd_espeak-ng"
_ESPEAK_CONFIGURATION = "/etc/speech-dispatcher/modules/espeak-ng.conf"
_PROSE = Path(__file__).with_name("everyday.txt").read_text(encoding="utf-8").partition("\n")[2]
_BLOCKS = ((0x20, 0x7F), (0x4E00, 0x9FFF), (0, 0x3400), (0x1F300, 0x1FB00), (0, 0x110000))
_MARKUP = ("<speak>", "</speak>", '<mark name="__spd_0"/>', "<break/>", "&", "\n.", "3.5", "。")


def _echo_ms(module: Client, kind: str, text: str) -> float:
    """From the command to the first sound."""
    time.sleep(0.02)  # as between two keys, the caches go cold
    started = time.perf_counter()
    module.begin(text, kind)
    while module.reply()[-1] != b"705 AUDIO":
        pass
    elapsed_s = time.perf_counter() - started
    module.listen()
    return 1000 * elapsed_s


def _stop_ms(module: Client, blocks: int) -> float:
    module.begin(f"<speak>{_PROSE * 3}</speak>")
    for _ in range(blocks):
        module.reply()
    started = time.perf_counter()
    module.send("STOP")
    module.listen()
    return 1000 * (time.perf_counter() - started)


def _any_text(chance: random.Random) -> str:
    def piece() -> str:
        if chance.random() < 0.2:
            start = chance.randrange(len(_PROSE))
            return chance.choice((*_MARKUP, _PROSE[start : start + 20]))
        return chr(chance.randrange(*chance.choice(_BLOCKS)))

    return "".join(piece() for _ in range(chance.choice((1, 1, 3, 12))))


def _resident_mib(module: Client) -> float:
    """Without the mapped voice, which the system can drop."""
    status = Path(f"/proc/{module.process.pid}/status").read_text()
    return int(status.partition("RssAnon:")[2].split()[0]) / 1024


def _endure(module: Client, count: int) -> None:
    chance, mute, sizes_mib = random.Random(0), [], []
    for number in range(1, count + 1):
        module.set(
            rate=chance.randint(-30, 100),
            pitch=chance.randint(-100, 100),
            punctuation_mode=chance.choice(("none", "some", "most", "all")),
            spelling_mode=chance.choice(("off", "off", "off", "on")),
        )
        text, is_cut = _any_text(chance), chance.random() < 0.4
        module.begin(text, chance.choice(("SPEAK", "SPEAK", "CHAR", "KEY")))
        if is_cut:
            time.sleep(chance.random() / 300)
            module.send(chance.choice(("STOP", "STOP", "PAUSE")))
        # The beep of a failure is 2,400 samples long.
        if len(samples := module.listen().samples) in (0, 2400) or not samples.any():
            mute += [text] * (not is_cut)
        if number % (count // 5) == 0:
            sizes_mib.append(round(_resident_mib(module)))
    print(f"{count:,} messages: {len(mute)} mute {mute[:9]}; MiB after each fifth: {sizes_mib}")


@click.command(help=__doc__)
@click.option("--messages", default=10_000)
def main(messages: int) -> None:
    letters = [*"abcdefghijklmnopqrstuvwxyz0123456789,.;/"]
    for name, command in {"ours": (), "espeak-ng": (_ESPEAK, _ESPEAK_CONFIGURATION)}.items():
        started = time.perf_counter()
        with Client(*command, stderr=subprocess.DEVNULL) as module:
            print(f"{name}: ready in {1000 * (time.perf_counter() - started):.0f} ms")
            module.set(language="cmn", voice="male1", volume=100, rate=0)
            times_ms = {
                "new key": [_echo_ms(module, "KEY", each) for each in letters],
                "key": [_echo_ms(module, "KEY", each) for each in letters * 5],
                "character": [
                    _echo_ms(module, "CHAR", each) for each in _PROSE[:200].replace("\n", "")
                ],
                "sentence": [_echo_ms(module, "SPEAK", each) for each in _PROSE.split()],
                "STOP": [_stop_ms(module, blocks) for blocks in range(100)],
            }
            for task, own in times_ms.items():
                median, rare = np.percentile(own, [50, 99])
                print(
                    f"  {task}: median {median:.1f} ms, 99% within {rare:.1f}, most {max(own):.1f}"
                )
            if not command:
                _endure(module, messages)


if __name__ == "__main__":
    main()
