"""A voice as one file, to give away or to keep; and removing a voice."""

import filecmp
import shutil
import zipfile
from pathlib import Path, PurePosixPath

from tts_cli.building.banks.rebuilding import rebuild
from tts_cli.building.report import ModelReport, Report, checked_models
from tts_cli.building.sources.archives import read_files
from tts_cli.building.staging import locked, staged
from tts_cli.errors import TtsError
from tts_cli.files import atomic_writer
from tts_cli.options import NEUTRAL
from tts_cli.reporting import Reporter
from tts_cli.voices import description
from tts_cli.voices.catalog import (
    SHIPPED,
    describe_voice,
    installed_dir,
    is_installed,
    voice_dir,
    voice_in,
)
from tts_cli.voices.concatenative import index
from tts_cli.voices.concatenative.marks.ledger import FILE_NAME as LEDGER_NAME
from tts_cli.voices.concatenative.marks.ledger import corrected_stems, digest, read_ledger
from tts_cli.voices.concatenative.words.files import corrected_words, word_files
from tts_cli.voices.kinds import KINDS
from tts_cli.voices.models import FOLDER_NAME, model_path, shipped_model_path
from tts_cli.voices.recipes import known_recipes


def export_voice(name: str, path: Path) -> None:
    """Write a zip file of the voice's folder, without the index."""
    if name in SHIPPED and not is_installed(name):
        model = shipped_model_path(name)
        members = {
            Path(description.FILE_NAME): model.with_suffix(".toml"),
            model_path(Path(), NEUTRAL): model,
        }
    else:
        folder = installed_dir(name)
        if path.resolve().is_relative_to(folder.resolve()):
            raise TtsError(f"{path} is inside the voice; choose a place outside it")
        members = {
            each.relative_to(folder): each
            for each in sorted(folder.rglob("[!.]*"))
            if each.is_file() and each != folder / index.FILE_NAME
        }
    with (
        atomic_writer(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
    ):
        for member, source in members.items():
            archive.write(source, f"{name}/{member.as_posix()}")


def packed_root(source: Path) -> PurePosixPath | None:
    """Where a whole voice lies in an archive or a folder; None if there are only recordings."""
    found = read_files(
        source, lambda path: path.name == description.FILE_NAME and len(path.parts) <= 2
    )
    return min(found).parent if found else None


def restore_voice(
    name: str, source: Path, root: PurePosixPath, reporter: Reporter
) -> Report | ModelReport:
    folder = voice_dir(name)
    with locked(folder, reporter):
        if is_installed(name):
            raise TtsError(f"the voice {name} exists; install this one under another name")
        files = read_files(source, lambda path: path != root / index.FILE_NAME)
        with staged(folder, ()) as staging:
            for path, content in files.items():
                if path.is_absolute() or ".." in path.parts or ":" in str(path):
                    raise TtsError(f"{source} names {path}, outside its folder; do not trust it")
                if path.is_relative_to(root):
                    target = staging / path.relative_to(root)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    target.write_bytes(content)
            about = description.read_description(staging)
            reporter.note(
                f"Installing the voice {name}: {about.credit or 'no credit'}; "
                f"licence {about.licence or 'not stated'}"
            )
            if not KINDS[about.kind].has_bank:
                return checked_models(voice_in(staging, name, about))
            for part in ("units", "pitchmarks"):
                (staging / part).mkdir(exist_ok=True)
            return rebuild(staging, reporter)


def irreplaceable(name: str) -> str:
    """What would be lost for good with this voice; "" if installing it again restores it all."""
    folder = voice_dir(name)
    ledger = read_ledger(folder)
    recordings = [
        *((path, ledger.get(path.stem)) for path in folder.glob("units/[!.]*")),
        *(
            (each.sound, each.entries.get(each.sound.name))
            for each in word_files(folder)[0].values()
        ),
    ]
    own = [
        path
        for path, entry in recordings
        if not (
            path.is_file()
            and entry
            and entry.origin == "recipe"
            and entry.unit_digest == digest(path.read_bytes())
        )
    ]
    models = [
        path
        for path in folder.glob(f"{FOLDER_NAME}/[!.]*")
        if not (name in SHIPPED and path.is_file() and filecmp.cmp(path, shipped_model_path(name)))
    ]
    usual = {
        "units",
        "pitchmarks",
        index.WORDS_FOLDER,
        FOLDER_NAME,
        index.FILE_NAME,
        LEDGER_NAME,
        description.FILE_NAME,
    }
    others = [path for path in folder.glob("[!.]*") if path.name not in usual]
    counts = {
        "recordings": len(own),
        "learned models": len(models),
        "corrected mark files": len(corrected_stems(folder)),
        "words with corrected cuts or marks": len(corrected_words(folder)),
        "changed or added files": len(others) + _is_redescribed(name),
    }
    return " and ".join(f"{count} {what}" for what, count in counts.items() if count)


def _is_redescribed(name: str) -> bool:
    try:
        return name in known_recipes() and describe_voice(name) != known_recipes()[name].description
    except TtsError:
        return True


def remove_voice(name: str, reporter: Reporter) -> None:
    folder = voice_dir(name)
    with locked(folder, reporter):
        if folder.is_symlink():
            folder.unlink()
            return
        # Renamed first, so that an interruption leaves no half of a voice.
        doomed = folder.with_name(f".{name}.partial")
        shutil.rmtree(doomed, ignore_errors=True)
        shutil.rmtree(folder.rename(doomed))
