"""The flag with which every command answers the gate's questions."""

from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.common import print_json, print_table, warn
from models.results.letters import Held, Issued
from models.results.questions import Question, confirming
from presentation import explain, json_output
from presentation.tables import letter_tables
from resources.i18n import _, n_
from services.documents import unwritten
from services.register.register import Register

FLAG = "--confirm-unlikely"


def advice() -> str:
    return _("Nothing was changed. If this is right, run it again with {flag}.", flag=FLAG)


def _confirm(context: typer.Context, is_given: bool) -> None:
    said: set[Hashable] = set()

    def yes_aloud(question: Question) -> bool:
        if question.key not in said:
            said.add(question.key)
            warn(_("Confirmed: {question}", question=question.text))
        return True

    if is_given:
        context.with_resource(confirming(yes_aloud))


_OPTION = typer.Option(FLAG, expose_value=False, callback=_confirm, help="Go on with what is possible but unlikely.")


def _flag_alone(_is_given: Annotated[bool, _OPTION] = False) -> None:
    """Typer makes options only from a function's parameters."""


def add_flag(group: Any) -> None:
    """To every command below this one."""
    holder = typer.Typer(add_completion=False)
    holder.command()(_flag_alone)
    flag = typer.main.get_command(holder).params[0]
    commands = list(group.commands.values())
    for command in commands:
        if hasattr(command, "commands"):
            commands += command.commands.values()
        else:
            command.params.append(flag)


def warn_of_held(held: Sequence[Held]) -> None:
    if held:
        warn(explain.held_back(held, listed=20))
        warn(_("If they are right, run it again with {flag}; --ppe takes one point.", flag=FLAG))


def print_letters(issued: Sequence[Issued], as_json: bool, held: Sequence[Held] = ()) -> None:
    for text in filter(None, (explain.by_email(issued), explain.without_address(issued))):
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
