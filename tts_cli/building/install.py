"""Installing the known voices."""

import shutil
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

from tts_cli.building.banks.rebuilding import build_voice
from tts_cli.building.packing import packed_root, restore_voice
from tts_cli.building.report import ModelReport, Report, checked_models
from tts_cli.building.sources.download import fetch
from tts_cli.building.sources.known_voices import downloads_dir, gather_recordings, is_url
from tts_cli.building.staging import locked, staged
from tts_cli.errors import TtsError
from tts_cli.options import NEUTRAL
from tts_cli.paths import cache_dir
from tts_cli.reporting import QUIET, Reporter
from tts_cli.voices.catalog import (
    FORMANT,
    SHIPPED,
    fallback_name,
    find_voice,
    is_installed,
    obtainable_defaults,
    unknown_voice,
    voice_dir,
)
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.description import write_description
from tts_cli.voices.models import FOLDER_NAME, model_path, shipped_model_path
from tts_cli.voices.recipes import Recipe, known_recipes

_RETRY_AFTER_S = 3600  # so that not every sentence waits for a network that is down


def install_voice(
    name: str | None, source: str | None, reporter: Reporter
) -> tuple[str, Report | ModelReport | None]:
    """Install from an exported voice if `source` is one, else a known voice from its recordings."""
    with tempfile.TemporaryDirectory() as scratch:
        place = Path(source).expanduser() if source and not is_url(source) else None
        is_known = name in known_recipes()
        if source and is_url(source) and (not is_known or urlsplit(source).path.endswith(".voice")):
            reporter.note(f"Fetching {source}")
            place = Path(scratch, "download")
            place.write_bytes(fetch(source, reporter))
        if place and place.suffix != ".deb" and (root := packed_root(place)) is not None:
            name = name or root.name or place.stem
            return name, restore_voice(name, place, root, reporter)
    if name is None or (source and not is_known):
        raise TtsError(f"{source} is no exported voice; name a known voice, or use `voice import`")
    return name, install_known(name, source, reporter)


def install_known(
    name: str, source: str | None = None, reporter: Reporter = QUIET
) -> Report | ModelReport | None:
    """None if the voice was there already, in which case nothing is touched."""
    if name not in known_recipes():
        raise unknown_voice(name)
    recipe, folder = known_recipes()[name], voice_dir(name)
    with locked(folder, reporter):
        if is_installed(name):
            return None
        about = recipe.description
        reporter.note(f"Installing the voice {name}: {about.credit}; licence {about.licence}")
        if source and name in (FORMANT, *SHIPPED):
            raise TtsError(f"the voice {name} is made from no recordings; leave out --from")
        if name in SHIPPED:
            with staged(folder, [FOLDER_NAME]) as staging:
                shutil.copyfile(shipped_model_path(name), model_path(staging, NEUTRAL))
                write_description(staging, about)
            return checked_models(find_voice(name))
        with staged(folder) as staging:
            report = build_voice(staging, _recordings(recipe, source, reporter), about, reporter)
        shutil.rmtree(downloads_dir(name), ignore_errors=True)
    return report


def install_default(reporter: Reporter) -> str:
    """Install the best voice that can be had, and return its name."""
    failed = cache_dir() / "no-recordings"
    if not (failed.exists() and time.time() - failed.stat().st_mtime < _RETRY_AFTER_S):
        for name in obtainable_defaults():
            try:
                install_known(name, reporter=reporter)
                return name
            except TtsError as error:
                if isinstance(error.__cause__, OSError):
                    raise
                reporter.note(str(error))
        failed.parent.mkdir(parents=True, exist_ok=True)
        failed.touch()
    fallback = fallback_name()
    reporter.note(
        f"No recordings could be had, so the built-in voice {fallback} speaks; "
        f"for the usual one run: mandarin-tts voice install {obtainable_defaults()[0]}"
    )
    return fallback


def _recordings(recipe: Recipe, source: str | None, reporter: Reporter) -> dict[str, Recording]:
    if recipe.name != FORMANT:
        return gather_recordings(recipe, source, reporter)
    from tts_cli.voices.formant import formant_recordings

    return {
        name: each._replace(is_pinned=True) for name, each in formant_recordings(reporter).items()
    }
