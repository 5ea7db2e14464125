"""Installing the known voices."""

import shutil

from tts_cli.errors import TtsError
from tts_cli.reporting import QUIET, Reporter
from tts_cli.voice.building import build_voice
from tts_cli.voice.library import RECORDED_DEFAULTS, is_installed, unknown_voice, voice_dir
from tts_cli.voice.rebuild import Report
from tts_cli.voice.recipes import known_recipes
from tts_cli.voice.sources import downloads_dir, gather_recordings, is_obtainable
from tts_cli.voice.staging import locked, staged


def install_known(
    name: str, source: str | None = None, reporter: Reporter = QUIET
) -> Report | None:
    """None if the voice was there already, in which case nothing is touched."""
    if name not in known_recipes():
        raise unknown_voice(name)
    recipe, folder = known_recipes()[name], voice_dir(name)
    with locked(folder, reporter):
        if is_installed(name):
            return None
        about = recipe.description
        reporter.note(f"Installing the voice {name}: {about.credit}; licence {about.licence}")
        with staged(folder) as staging:
            report = build_voice(
                staging, gather_recordings(recipe, source, reporter), about, reporter
            )
        shutil.rmtree(downloads_dir(name), ignore_errors=True)
    return report


def obtainable_defaults() -> list[str]:
    return [name for name in RECORDED_DEFAULTS if is_obtainable(known_recipes()[name])]


def install_default(reporter: Reporter) -> str:
    """Install the best voice that can be had, and return its name."""
    *better, last = obtainable_defaults()
    for name in better:
        try:
            install_known(name, reporter=reporter)
            return name
        except TtsError as error:
            reporter.note(str(error))
    install_known(last, reporter=reporter)
    return last
