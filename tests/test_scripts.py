"""The benchmarks and the fitting scripts are run seldom, so a renamed function could break them."""

import ast
import symtable
from pathlib import Path

import pytest

import tts_cli

ROOT = Path(__file__).parents[1]
FOLDERS = ("benchmarks", "corpora", "fitting")


def names_in(module):
    """Read from its source, as the judges that scripts import are not installed here."""
    path = ROOT.joinpath(*module.split("."))
    source = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    table = symtable.symtable(source.read_text("utf-8"), module, "exec")
    # The package's own names are imported lazily, by way of a table of strings.
    lazy = tts_cli.__all__ if module == "tts_cli" else []
    return {*table.get_identifiers(), *(each.stem for each in path.glob("*")), *lazy}


@pytest.mark.parametrize("folder", FOLDERS)
def test_scripts_import_only_what_the_project_has(folder):
    imports = [
        (script.name, node.module, alias.name)
        for script in (ROOT / folder).glob("*.py")
        for node in ast.walk(ast.parse(script.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith((*FOLDERS, "tts_cli"))
        for alias in node.names
    ]
    assert imports and [each for each in imports if each[2] not in names_in(each[1])] == []
