"""The flag with which every command answers the gate's questions."""

from collections.abc import Hashable
from typing import Annotated, Any

import typer

from cli.common import warn
from models.results.questions import Question, confirming
from resources.i18n import _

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
