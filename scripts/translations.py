"""Bring the Polish catalogue up to date with the source, and compile it: python -m scripts.translations"""

import ast
import io
import sys
from pathlib import Path

from babel.messages import Catalog, mofile, pofile

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("models", "presentation", "importers", "reports", "services", "cli", "desktop")
SOURCE, COMPILED = (ROOT / "resources" / "locale" / name for name in ("pl.po", "pl.mo"))
_LITERALS = {"_": 1, "N_": 1, "n_": 2}
"""How many of each function's first arguments are the message."""
Text = str | tuple[str, ...]
"""A message or its translation: one text, or one for each plural form."""


def messages() -> list[Text]:
    """The literal message of every _(), N_() and n_(), also inside f-strings."""
    marked: dict[Text, None] = {}
    for path in (path for package in PACKAGES for path in sorted((ROOT / package).rglob("*.py"))):
        calls = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call))
        for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
            arguments = call.args[: _LITERALS.get(getattr(call.func, "id", ""), 0)]
            if texts := tuple(str(argument.value) for argument in arguments if isinstance(argument, ast.Constant)):
                marked[texts if len(texts) > 1 else texts[0]] = None
    return list(marked)


def _text(value: object) -> Text:
    return tuple(value) if isinstance(value, list | tuple) else str(value)


def translations() -> dict[Text, Text]:
    with SOURCE.open("rb") as file:
        return {_text(message.id): _text(message.string) for message in pofile.read_po(file, "pl") if message.id}


def write(known: dict[Text, Text]) -> list[Text]:
    """Gives the messages that still lack a translation."""
    catalog = Catalog("pl", project="Bonifikata", header_comment="# Polish, in the trade's own words.", fuzzy=False)
    for message in messages():
        catalog.add(message, known.get(message, "" if isinstance(message, str) else ("", "", "")))
    text = io.BytesIO()
    pofile.write_po(text, catalog, width=120, omit_header=True)
    fields = ("Language: pl", "Content-Type: text/plain; charset=UTF-8", f"Plural-Forms: {catalog.plural_forms}")
    header = ('msgid ""\nmsgstr ""\n' + "".join(f'"{field}\\n"\n' for field in fields) + "\n").encode()
    SOURCE.write_bytes(
        header + text.getvalue().replace(b"#, python-brace-format\n", b"").replace(b"#, python-format\n", b"")
    )
    with COMPILED.open("wb") as file:
        mofile.write_mo(file, catalog)
    return [_text(message.id) for message in catalog if message.id and not (message.string and all(message.string))]


if __name__ == "__main__":
    lacking = write(translations())
    print(*(f"untranslated: {text}" for text in lacking), sep="\n")
    sys.exit(bool(lacking))
