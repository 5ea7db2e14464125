"""Fetching files over HTTPS, with retries and checks."""

import hashlib
import http.client
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from urllib.parse import quote

from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.reporting import Reporter

LARGEST_DOWNLOAD_BYTES = 512 << 20
_RETRY_WAITS_S = (0.3, 1.0, 3.0)
TIMEOUT_S = 20
_CONNECTIONS = 8
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def fetch(url: str, checksum: str = "") -> bytes:
    for wait_s in (*_RETRY_WAITS_S, None):
        try:
            content = _get(url)
            if not checksum or sha256(content) == checksum:
                return content
            cause = "it fails its SHA-256 checksum"
        except urllib.error.HTTPError as error:
            cause = f"HTTP {error.code}"
            if error.code not in _WORTH_RETRYING:
                break
        except (OSError, ValueError, http.client.HTTPException) as error:
            cause = str(getattr(error, "reason", error))
        if wait_s:
            time.sleep(wait_s)
    raise TtsError(f"cannot fetch {url}: {cause}; check the network, or install with --from PATH")


def fetch_each(
    base_url: str, checksums: Mapping[str, str], folder: Path, reporter: Reporter
) -> None:
    """Fill `folder` with the listed files; those that an earlier try left there are kept."""

    def fetch_one(name: str) -> None:
        content = fetch(f"{base_url.rstrip('/')}/{quote(name)}", checksums[name])
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / name, content)

    if not (names := lacking_files(checksums, folder)):
        return
    # One file alone first, so that an unreachable server is asked only once.
    fetch_one(names.pop(0))
    pool = ThreadPoolExecutor(_CONNECTIONS)
    try:
        for _ in reporter.progress(pool.map(fetch_one, names), len(names), "Downloading"):
            pass
    finally:
        pool.shutdown(cancel_futures=True)


def lacking_files(checksums: Mapping[str, str], folder: Path) -> list[str]:
    return [
        name
        for name, checksum in checksums.items()
        if not ((folder / name).exists() and sha256((folder / name).read_bytes()) == checksum)
    ]


def _get(url: str) -> bytes:
    with urllib.request.urlopen(url, timeout=TIMEOUT_S, context=_trust()) as response:
        announced = response.length or 0
        content = (
            b"" if announced > LARGEST_DOWNLOAD_BYTES else response.read(LARGEST_DOWNLOAD_BYTES + 1)
        )
    if max(announced, len(content)) > LARGEST_DOWNLOAD_BYTES:
        raise TtsError(f"{url} is larger than 512 MiB; download it yourself and use --from PATH")
    if len(content) < announced:
        raise ConnectionError("the connection closed early")
    return content


@cache
def _trust() -> ssl.SSLContext:
    return ssl.create_default_context()
