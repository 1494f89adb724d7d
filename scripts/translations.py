"""Bring the Polish catalogue up to date with the source, and compile it: python -m scripts.translations"""

import ast
import io
import sys
from pathlib import Path

from babel.messages import Catalog, mofile, pofile

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("models", "presentation", "importers", "reports", "services", "cli", "desktop")
SOURCE, COMPILED = (ROOT / "resources" / "locale" / name for name in ("pl.po", "pl.mo"))


def messages() -> list[str]:
    """The literal first argument of every _() and N_(), also inside f-strings."""
    found: dict[str, None] = {}
    for path in (path for package in PACKAGES for path in sorted((ROOT / package).rglob("*.py"))):
        calls = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call))
        for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
            if getattr(call.func, "id", "") in ("_", "N_") and isinstance(call.args[0], ast.Constant):
                found[str(call.args[0].value)] = None
    return list(found)


def translations() -> dict[str, str]:
    with SOURCE.open("rb") as file:
        return {str(each.id): str(each.string) for each in pofile.read_po(file) if each.id}


def write(known: dict[str, str]) -> list[str]:
    """Gives the messages that still lack a translation."""
    catalog = Catalog("pl", project="Bonifikata", header_comment="# Polish, in the trade's own words.", fuzzy=False)
    for message in messages():
        catalog.add(message, known.get(message, ""))
    text = io.BytesIO()
    pofile.write_po(text, catalog, width=120, omit_header=True)
    header = b'msgid ""\nmsgstr "Language: pl\\nContent-Type: text/plain; charset=UTF-8\\n"\n\n'
    SOURCE.write_bytes(
        header + text.getvalue().replace(b"#, python-brace-format\n", b"").replace(b"#, python-format\n", b"")
    )
    with COMPILED.open("wb") as file:
        mofile.write_mo(file, catalog)
    return [str(each.id) for each in catalog if each.id and not each.string]


if __name__ == "__main__":
    lacking = write(translations())
    print(*(f"untranslated: {each}" for each in lacking), sep="\n")
    sys.exit(bool(lacking))
