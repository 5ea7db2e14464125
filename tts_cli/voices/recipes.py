"""The known voices: where their recordings come from, and how to check and name them."""

import shutil
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tts_cli.documents.toml_file import read_toml
from tts_cli.paths import shipped_dir
from tts_cli.voices.description import Description, description_from


@dataclass(frozen=True)
class Recipe:
    name: str
    description: Description
    naming: str = ""  # a key of names.NAMINGS
    debian_package: str = ""
    debian_folder: str = ""  # where that package puts the recordings
    url: str = ""  # of a folder that holds each file of the checksum list
    git_url: str = ""  # of a repository that has that folder
    git_commit: str = ""
    git_folder: str = ""
    download_mb: int = 0

    def checksums(self) -> dict[str, str]:
        """Each recording's SHA-256, by its path."""
        listing = (shipped_dir("voicebank") / f"{self.name}.sha256").read_text(encoding="utf-8")
        return {line[66:]: line[:64] for line in listing.splitlines()}

    @property
    def is_obtainable(self) -> bool:
        """Whether this system has a way to the recordings, if its network is up."""
        has_apt = shutil.which("apt-get") is not None
        return not self.debian_package or Path(self.debian_folder).is_dir() or has_apt

    @property
    def marks_path(self) -> Path:
        return shipped_dir("pitchmarks") / f"{self.name}.tsv"


@cache
def known_recipes() -> dict[str, Recipe]:
    recipes = {}
    for path in sorted(shipped_dir("voicebank").glob("*.toml")):
        table = read_toml(path)
        recipes[path.stem] = Recipe(
            path.stem, description_from(table, path), **table.get("source", {})
        )
    return recipes
