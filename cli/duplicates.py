"""The command that issues a duplicate of a letter."""

from pathlib import Path
from typing import Annotated

import typer

from cli.common import Json, print_json, print_table, register_of
from presentation import json_output
from presentation.tables import letter_tables


def reissue(
    context: typer.Context,
    number: Annotated[str, typer.Argument(metavar="NUMBER", help="As on the letter.")],
    out: Annotated[Path, typer.Option(metavar="DIR")],
    as_json: Json = False,
) -> None:
    """Issue a duplicate with today's name and address. It moves no money."""
    from services.documents.types import duplicate  # Loads reportlab, which most commands do not need.

    with register_of(context) as register:
        issued = duplicate.reissue(register, number, out)
    if as_json:
        print_json({"letters": [json_output.letter(each) for each in issued]})
    else:
        print_table(letter_tables.just_issued(issued))
