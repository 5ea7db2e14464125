"""Getting a known voice's recordings: from a local copy, a download or a Debian package."""

import os
import shutil
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

from tts_cli.building.sources.archives import ARCHIVE_SUFFIXES, read_files
from tts_cli.building.sources.debian import download_package
from tts_cli.building.sources.download import fetch, fetch_each, sha256
from tts_cli.errors import TtsError
from tts_cli.paths import cache_dir
from tts_cli.reporting import Reporter
from tts_cli.voices.concatenative.file_names import NAMINGS
from tts_cli.voices.concatenative.marks.shipped import read_shipped_marks
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.recipes import Recipe


def is_url(source: str) -> bool:
    return source.startswith(("https://", "http://"))


def downloads_dir(name: str) -> Path:
    return cache_dir() / "downloads" / name


def gather_recordings(
    recipe: Recipe, source: str | None, reporter: Reporter
) -> dict[str, Recording]:
    """Return the recordings by syllable or word. Only downloads must match the pinned checksums."""
    syllable_of = NAMINGS[recipe.naming]
    place, is_download = _locate(recipe, source, reporter)
    pinned = {syllable_of(PurePosixPath(path)): value for path, value in recipe.checksums().items()}
    files = read_files(place, lambda path: syllable_of(path) in pinned)
    shipped = read_shipped_marks(recipe.marks_path)
    recordings: dict[str, Recording] = {}
    for path, content in sorted(files.items()):
        name = syllable_of(path) or ""
        # A copy of a whole collection may hold the same syllable at several bit rates.
        if not (name in recordings and recordings[name].is_pinned):
            is_pinned = sha256(content) == pinned[name]
            recordings[name] = Recording(str(path), content, shipped.get(name), is_pinned=is_pinned)
    if differing := sum(not each.is_pinned for each in recordings.values()):
        message = f"{differing} recordings fail their SHA-256 checksums"
        if is_download:
            raise TtsError(f"{message}, so nothing was installed; fetch them from another source")
        reporter.note(f"{message}; they are used as they are")
    where = source or place
    if not recordings:
        raise TtsError(f"{where} holds no recordings of the voice {recipe.name}; check it")
    if len(recordings) < len(pinned):
        reporter.note(f"only {len(recordings)} of its {len(pinned)} recordings are in {where}")
    return recordings


def _locate(recipe: Recipe, source: str | None, reporter: Reporter) -> tuple[Path, bool]:
    """Return a local folder or archive with the recordings, and whether it was downloaded."""
    if source and not is_url(source):
        return Path(source).expanduser(), False
    if not source and recipe.debian_folder and Path(recipe.debian_folder).is_dir():
        reporter.note(f"Using the installed package {recipe.debian_package}")
        return Path(recipe.debian_folder), False
    folder = downloads_dir(recipe.name)
    url = source or (recipe.url and (os.environ.get("MANDARIN_TTS_MIRROR") or recipe.url))
    if url and not urlsplit(url).path.endswith(ARCHIVE_SUFFIXES):
        _download(recipe, url, folder, reporter)
        return folder, True
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    if url:
        reporter.note(f"Fetching {url}")
        (folder / "archive").write_bytes(fetch(url, reporter))
        return folder / "archive", True
    if not recipe.is_obtainable:
        raise TtsError(
            f"the voice {recipe.name} comes from Debian's {recipe.debian_package}, and there is no "
            "apt-get here; give its .deb file with --from, or use the voice chen"
        )
    reporter.note(
        f"Fetching the package {recipe.debian_package} ({recipe.download_mb} MB) with apt-get"
    )
    return download_package(recipe.debian_package, folder, reporter), True


def _download(recipe: Recipe, url: str, folder: Path, reporter: Reporter) -> None:
    """Fill `folder` from a Git repository if there is one, and else file by file."""
    is_git = bool(recipe.git_commit) and url.rstrip("/").endswith(".git")
    git_url = url if is_git else recipe.git_url * (url == recipe.url)
    reporter.note(f"Fetching about {recipe.download_mb} MB from {git_url or url}")
    if git_url:
        from tts_cli.building.sources.git import GitFolder, fetch_from_git

        source = GitFolder(git_url, recipe.git_commit, recipe.git_folder)
        try:
            return fetch_from_git(source, recipe.checksums(), folder, reporter)
        except TtsError as error:
            if is_git or isinstance(error.__cause__, OSError):
                raise
            reporter.note(f"{str(error).rpartition(';')[0]}; trying file by file")
    return fetch_each(url, recipe.checksums(), folder, reporter)
