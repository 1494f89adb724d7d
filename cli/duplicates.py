"""The command that issues a duplicate of a letter."""

from pathlib import Path
from typing import Annotated

import typer

from cli.common import Json, register_of
from cli.issued import print_letters, write_missing


def reissue(
    context: typer.Context,
    number: Annotated[str, typer.Argument(metavar="NUMBER", help="As on the letter.")],
    out: Annotated[Path, typer.Option(metavar="DIR")],
    as_json: Json = False,
) -> None:
    """Issue a duplicate with today's name and address. It moves no money."""
    from services.documents.types import duplicate  # Loads reportlab, which most commands do not need.

    with register_of(context) as register:
        write_missing(register, out)
        print_letters(duplicate.reissue(register, number, out), as_json)
