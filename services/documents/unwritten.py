"""Letters that were issued, but whose files a killed program never put in their folder.

A note in the data folder lists a run's letters from before its commit until its files are in place.
"""

import json
import secrets
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from more_itertools import chunked

from models.roles import Role
from models.store import letters
from services import files
from services.files import document_name
from services.register import preferences
from services.register.register import Register


def _notes() -> Path:
    return preferences.home() / "unwritten"


def note(folder: Path, checksums: Mapping[str, str]) -> Path:
    """`checksums` are by the letters' numbers, and tell them from another register's."""
    content = json.dumps({"folder": str(folder.absolute()), "letters": checksums})
    return files.write(files.folder(_notes()) / f"{secrets.token_hex(8)}.json", content.encode())


def forget(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def write(register: Register, out: Path) -> list[Path]:
    """Writes into `out` those of this register's that did not reach their folder, and are not void since."""
    register.require(Role.CARE)
    written = []
    for path in sorted(_notes().glob("*.json")):
        try:
            noted = json.loads(path.read_bytes())
        except FileNotFoundError:  # Its run has just ended well.
            continue
        with register.read() as connection, files.staged() as stage:
            stored = letters.checksums(connection).items()
            ids = {letter_id for number, (letter_id, checksum) in stored if noted["letters"].get(number) == checksum}
            for part in chunked(sorted(ids - letters.voided(connection, ids)), 200):
                for letter in letters.load(connection, part):
                    name = document_name(letter.number, letter.recipient)
                    if not Path(noted["folder"], name).exists():
                        written.append((files.folder(out) / name).absolute())
                        stage(written[-1]).write_bytes(letter.pdf)
        if ids:
            forget(path)
    return written
