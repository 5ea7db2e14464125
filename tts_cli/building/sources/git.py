"""Fetching some files of one commit by Git's own protocol, in a few requests."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from dulwich.client import HttpGitClient
from dulwich.object_store import MemoryObjectStore, ObjectStoreGraphWalker

from tts_cli.building.sources.connections import Connections
from tts_cli.building.sources.download import failure, missing_files, sha256
from tts_cli.files import write_atomically
from tts_cli.reporting import Reporter

_FILES_AT_ONCE = 1500  # what an interruption can lose
_LARGEST_PACK_BYTES = 64 << 20  # a server that cannot filter would send the whole repository


class GitFolder(NamedTuple):
    url: str  # of the repository
    commit: str
    path: str


def fetch_from_git(
    source: GitFolder, checksums: Mapping[str, str], folder: Path, reporter: Reporter
) -> None:
    """Fill `folder` with the listed files; those that an earlier try left there are kept."""
    if not (names := missing_files(checksums, folder)):
        return
    shared = Connections(reporter)
    ids = _file_ids(source, shared)
    batches = [names[at : at + _FILES_AT_ONCE] for at in range(0, len(names), _FILES_AT_ONCE)]
    folder.mkdir(parents=True, exist_ok=True)
    for batch in reporter.progress(batches, len(batches), "Downloading"):
        found = _objects(source.url, shared, {ids[name] for name in batch if name in ids})
        for name in batch:
            is_sent = name in ids and ids[name] in found
            content = found[ids[name]].as_raw_string() if is_sent else b""
            if sha256(content) != checksums[name]:
                raise failure(source.url, f"{name} is missing or fails its SHA-256 checksum")
            write_atomically(folder / name, content)


def _file_ids(source: GitFolder, shared: Connections) -> dict[str, bytes]:
    """Return the blob id of each file in the folder, from a fetch of the commit's trees alone."""
    commit = source.commit.encode()
    found = _objects(source.url, shared, {commit}, depth=1, filter_spec=b"blob:none")
    try:
        tree = found[found[commit].tree]
        for part in source.path.split("/"):
            tree = found[tree[part.encode()][1]]
    except KeyError:
        raise failure(source.url, f"it has no {source.path} at the pinned commit") from None
    return {entry.path.decode(errors="replace"): entry.sha for entry in tree.items()}


def _objects(url: str, shared: Connections, wanted: set[Any], **options: Any) -> Any:
    """Fetch the `wanted` objects, and return a store of them by id."""
    pack, store = io.BytesIO(), MemoryObjectStore()

    def receive(data: bytes) -> int:
        if pack.tell() > _LARGEST_PACK_BYTES:
            raise ValueError("it sends far more than was asked for")
        return pack.write(data)

    try:
        client = HttpGitClient(url, thin_packs=False, quiet=True, pool_manager=shared)
        client.fetch_pack(
            url.rstrip("/") + "/",
            lambda refs, depth=None: sorted(wanted),
            ObjectStoreGraphWalker([], lambda _: []),
            receive,
            ref_prefix=[b"HEAD"],
            **options,
        )
        pack.seek(0)
        store.add_thin_pack(pack.read, pack.read)
    except Exception as error:  # dulwich's, urllib3's and zlib's have no common base
        raise failure(url, str(error).partition("\n")[0][-200:] or type(error).__name__) from None
    return store
