"""Registering the module with the user's Speech Dispatcher, changing nothing else.

The server finds modules by itself, unless its configuration has an AddModule line. A user's
speechd.conf hides the system's, so none is made if that can be avoided.
"""

import os
import re
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

from tts_cli.files import explain_write_errors, write_atomically

SYSTEM_CONFIGURATION = Path("/etc/speech-dispatcher/speechd.conf")
_NAME = "mandarin-tts"
_OUR_LINE = f'AddModule "{_NAME}" "sd_{_NAME}" "{_NAME}.conf"\n'.encode()
_ANY_MODULE = re.compile(rb"(?im)^[ \t]*AddModule\b")
_OUR_MODULE = re.compile(
    rb'(?im)^[ \t]*AddModule[ \t]+"?%s(?:-generic)?"?[ \t].*\n?' % _NAME.encode()
)
_INCLUDE = re.compile(rb'(?im)^[ \t]*Include[ \t]+"?([^"\r\n]+)')


def install(system: Path = SYSTEM_CONFIGURATION) -> Iterator[str]:
    """Install the module, and yield a line for each change made."""
    program = _program_path()
    home = os.environ.get("MANDARIN_TTS_HOME")
    lines = [
        "#!/bin/sh",
        *([f"export MANDARIN_TTS_HOME={shlex.quote(os.path.abspath(home))}"] if home else []),
        f'exec {shlex.quote(sys.executable)} -P -m tts_cli speechd "$@"\n',
    ]
    _write(program, os.fsencode("\n".join(lines)))
    program.chmod(0o755)
    yield f"wrote {program}"
    rest = _without_our_line(system)
    if _lists_modules(_read(system) if rest is None else rest, system.parent):
        rest = _inclusion(system) if rest is None else rest
        rest += b"\n" * (not rest.endswith(b"\n")) + _OUR_LINE
    yield from _configure(rest)


def uninstall(system: Path = SYSTEM_CONFIGURATION) -> Iterator[str]:
    if (program := _program_path()).exists():
        program.unlink()
        yield f"removed {program}"
    yield from _configure(_without_our_line(system))


def _program_path() -> Path:
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    with explain_write_errors(data):
        data.mkdir(parents=True, exist_ok=True)  # the server's path leads through it
    return data.resolve().parent / "libexec/speech-dispatcher-modules" / f"sd_{_NAME}"


def _user_configuration() -> Path:
    folder = os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config"
    return Path(folder, "speech-dispatcher/speechd.conf")


def _without_our_line(system: Path) -> bytes | None:
    """Return the user's configuration without our module, or None if nothing else is in it."""
    if not _user_configuration().exists():
        return None
    rest, count = _OUR_MODULE.subn(b"", _read(_user_configuration()))
    return None if count and rest.strip() in (b"", _inclusion(system).strip()) else rest


def _inclusion(system: Path) -> bytes:
    return b'Include "%s"\n' % bytes(system)


def _lists_modules(content: bytes, folder: Path, depth: int = 4) -> bool:
    """Return whether the configuration, or a file that it includes, has an AddModule line."""
    from glob import glob

    patterns = (str(folder / os.fsdecode(each.strip())) for each in _INCLUDE.findall(content))
    included = (_read(Path(path)) for each in patterns for path in glob(each) if depth)
    return bool(_ANY_MODULE.search(content)) or any(
        _lists_modules(each, folder, depth - 1) for each in included
    )


def _configure(content: bytes | None) -> Iterator[str]:
    path = _user_configuration()
    old = _read(path) if path.exists() else None
    if content == old:
        return
    backup = path.with_name(f"speechd.conf.before-{_NAME}")
    if old is not None and not backup.exists():
        _write(backup, old)
        yield f"kept a copy as {backup}"
    if content is None:
        path.unlink()
        yield f"removed {path}, which had only our module and hid the system's settings"
    else:
        _write(path, content)
        yield f"wrote {path}"


def _read(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def _write(path: Path, content: bytes) -> None:
    with explain_write_errors(path):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content)
