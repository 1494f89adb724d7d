"""What the commands that issue and hand over say of what they issued, held back, or found unfinished."""

from collections.abc import Sequence
from pathlib import Path

from cli.common import print_json, print_table, warn
from cli.confirming import FLAG
from models.results.letters import Held, Issued
from presentation import explain, json_output
from presentation.tables import letter_tables
from resources.i18n import _, n_
from services.documents import unwritten
from services.register.register import Register


def warn_of_held(held: Sequence[Held]) -> None:
    if held:
        warn(explain.held_back(held, listed=20))
        warn(_("If they are right, run it again with {flag}; --ppe takes one point.", flag=FLAG))


def print_letters(issued: Sequence[Issued], as_json: bool, held: Sequence[Held] = ()) -> None:
    if text := explain.without_address(issued):
        warn(text)
    warn_of_held(held)
    if as_json:
        print_json({"letters": list(map(json_output.letter, issued)), "held": list(map(json_output.held, held))})
    else:
        print_table(letter_tables.just_issued(issued))


def write_missing(register: Register, out: Path) -> None:
    if written := unwritten.write(register, out):
        text = n_(
            "An earlier run stopped before it wrote {count} letter that it had issued. It is written now:",
            "An earlier run stopped before it wrote {count} letters that it had issued. They are written now:",
            len(written),
        )
        warn("\n".join((text, *map(str, written))))
