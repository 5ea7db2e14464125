"""Fetching a Debian package with apt, without root and without touching the system's state."""

import subprocess
from pathlib import Path

from tts_cli.errors import TtsError
from tts_cli.reporting import Reporter

_TIMEOUT_S = 600


def download_package(package: str, folder: Path, reporter: Reporter) -> Path:
    """Put the .deb file in `folder`, and return its path."""
    failure = _apt(folder, "download", package)
    if failure:
        reporter.note("The system's package lists did not work; fetching a private copy of them")
        for part in ("lists/partial", "cache/archives/partial"):
            (folder / part).mkdir(parents=True, exist_ok=True)
        lists, cache = folder / "lists", folder / "cache"
        private = ("-o", f"Dir::State::Lists={lists}", "-o", f"Dir::Cache={cache}")
        # An update that fails for one source may still have fetched the one that we need.
        _apt(folder, *private, "update")
        failure = _apt(folder, *private, "download", package)
    found = list(folder.glob(f"{package}_*.deb"))
    if failure or not found:
        raise TtsError(
            f"apt-get cannot fetch {package} ({failure or 'no file came'}); "
            "check the network, or install with --from PATH"
        )
    return found[0]


def _apt(folder: Path, *arguments: str) -> str:
    """Run apt-get, and return what went wrong, if anything did."""
    try:
        done = subprocess.run(
            ["apt-get", "-qq", "-o", "Acquire::Retries=3", *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_TIMEOUT_S,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    return (done.stderr.strip() or "it failed").splitlines()[-1] if done.returncode else ""
