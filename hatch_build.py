"""Adds the fast MP3 encoder to the dependencies, except where it has no wheel."""

import sysconfig
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class OptionalLame(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # No environment marker tells musl, as on Alpine, from glibc.
        if "musl" not in (sysconfig.get_config_var("HOST_GNU_TYPE") or ""):
            build_data["dependencies"].append("lameenc>=1.8")
