"""Downloading files over HTTPS, with retries and SHA-256 checks."""

import hashlib
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

import urllib3

from tts_cli.building.sources import connections
from tts_cli.building.sources.connections import MOST_AT_ONCE, Connections, Unreachable
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.reporting import Reporter

LARGEST_DOWNLOAD_BYTES = 512 << 20


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def fetch(url: str, reporter: Reporter) -> bytes:
    try:
        return _get_verified(url, "", Connections(reporter))
    except Unreachable as error:
        raise TtsError(f"cannot fetch {url}: {error}; try again, or use --from PATH") from None


def failure(url: str, cause: object) -> TtsError:
    return TtsError(
        f"cannot fetch {url}: {cause}; run this again and it resumes, or use --from PATH"
    )


def fetch_each(
    base_url: str, checksums: Mapping[str, str], folder: Path, reporter: Reporter
) -> None:
    """Fill `folder` with the listed files; those that an earlier try left there are kept."""
    shared = Connections(reporter)

    def fetch_one(name: str) -> None:
        url = f"{base_url.rstrip('/')}/{quote(name)}"
        try:
            content = _get_verified(url, checksums[name], shared)
        except Unreachable as error:
            raise failure(url, error) from None
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / name, content)

    if not (names := missing_files(checksums, folder)):
        return
    # One file alone first, so that an unreachable server is asked only once.
    fetch_one(names.pop(0))
    pool = ThreadPoolExecutor(MOST_AT_ONCE)
    try:
        for _ in reporter.progress(pool.map(fetch_one, names), len(names), "Downloading"):
            pass
    finally:
        shared.abandon()
        pool.shutdown(cancel_futures=True)


def missing_files(checksums: Mapping[str, str], folder: Path) -> list[str]:
    return [
        name
        for name, checksum in checksums.items()
        if not ((folder / name).exists() and sha256((folder / name).read_bytes()) == checksum)
    ]


def _get_verified(url: str, checksum: str, shared: Connections) -> bytes:
    """Return the content at `url`, asking again if it arrives damaged or truncated."""
    for wait_s in (*connections.RETRY_WAITS_S, 0):
        try:
            content = _get(url, shared)
            if not checksum or sha256(content) == checksum:
                return content
            cause = "it fails its SHA-256 checksum"
        except urllib3.exceptions.HTTPError:
            cause = "the connection closed early"
        time.sleep(wait_s)
    raise Unreachable(cause)


def _get(url: str, shared: Connections) -> bytes:
    if url.startswith("file:"):
        try:
            return Path(url2pathname(urlsplit(url).path)).read_bytes()
        except OSError as error:
            raise Unreachable(error.strerror) from None
    response = shared.request("GET", url)
    if response.status != 200:
        response.drain_conn()
        raise Unreachable(f"HTTP {response.status}")
    content, announced = bytearray(), getattr(response, "length_remaining", None) or 0
    for block in response.stream():
        content += block
        if max(announced, len(content)) > LARGEST_DOWNLOAD_BYTES:
            response.close()
            raise TtsError(
                f"{url} is larger than 512 MiB; download it yourself and use --from PATH"
            )
    response.release_conn()
    return bytes(content)
