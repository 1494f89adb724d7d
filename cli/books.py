"""The command for accounting."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from cli.common import Json, day_option, print_json, print_table, progress_bar, register_of, warn
from presentation import books_texts
from presentation.tables import books_tables
from services.books import reconciling, statements

app = typer.Typer()


@app.command()
def reconcile(
    context: typer.Context,
    first: Annotated[date, day_option("--from", text="The period's first day.")],
    last: Annotated[date, day_option("--to", text="Its last day, which is also the reserve's.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help=".pdf or .xlsx")] = None,
    as_json: Json = False,
) -> None:
    """The ledger by the days of its entries, and the reserve, for accounting. Changes nothing."""
    with register_of(context) as register, progress_bar() as progress:
        if out:
            reconciliation = statements.export(register, first, last, out, progress)
        else:
            reconciliation = reconciling.reconcile(register, first, last, progress)
    books, reserve = reconciliation
    for caution in books_texts.cautions(books):
        warn(caution)
    if as_json:
        print_json(books_texts.as_json(reconciliation) | ({"file": str(out)} if out else {}))
    elif out:
        print(out)
    else:
        print(books_texts.period(books))
        tables = (books_tables.statement, books_tables.by_seller, books_tables.movements, books_tables.waiting)
        for table in (*(make(books) for make in tables), books_tables.reserve_by_seller(reserve)):
            if table.rows:
                print(f"\n{table.title}")
                print_table(table)
