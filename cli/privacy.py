"""Commands for a customer's personal data."""

from pathlib import Path
from typing import Annotated

import typer

from cli.common import Json, print_json, print_result, progress_bar, register_of
from models.errors import Refusal
from presentation import formats
from presentation.tables import privacy_tables
from resources.i18n import _
from services.administration import auto_backups
from services.privacy import anonymising, customers

privacy = typer.Typer(help="Export or anonymise one customer's personal data.", rich_markup_mode=None)
Ppe = Annotated[str, typer.Option(metavar="CODE", help="The delivery point.")]
Customer = Annotated[
    int | None, typer.Option(metavar="NUMBER", help="From “privacy list”; needed if the point has had several.")
]


@privacy.command("list")
def list_customers(context: typer.Context, ppe: Ppe, as_json: Json = False) -> None:
    """A point's customers, with what keeps each from being anonymised."""
    with register_of(context) as register:
        prospects = [
            (contract, anonymising.prospect(register, contract.customer_id))
            for contract in customers.at_point(register, ppe)
        ]
    if as_json:
        rows = [
            {
                "id": contract.customer_id,
                "customer": contract.customer,
                "first_day": contract.first_day and str(contract.first_day),
                "last_day": contract.last_day and str(contract.last_day),
                "not_before": prospect.not_before and str(prospect.not_before),
                "obstacles": prospect.obstacles,
            }
            for contract, prospect in prospects
        ]
        print_json({"customers": rows})
        return
    for contract, prospect in prospects:
        days = f"{formats.day(contract.first_day)} – {formats.day(contract.last_day)}"
        print(f"{contract.customer_id}  {contract.customer}  {days}")
        for obstacle in prospect.obstacles:
            print(f"    {obstacle}")


@privacy.command()
def export(
    context: typer.Context,
    ppe: Ppe,
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder.")],
    customer: Customer = None,
    as_json: Json = False,
) -> None:
    """Write all that is held on one customer."""
    from services.privacy import customers  # Loads the reports, which most commands do not need.

    with register_of(context) as register, progress_bar() as progress:
        written = customers.export(register, customers.chosen(register, ppe, customer), out.absolute(), progress)
    print_result(as_json, {"files": [str(path) for path in written]}, _("Saved: {path}", path=out.absolute()))


@privacy.command()
def anonymise(
    context: typer.Context,
    *,
    ppe: Ppe,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="For the history.")],
    customer: Customer = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do it. Without this, only say what would go.")] = False,
    as_json: Json = False,
) -> None:
    """Remove a former customer's personal data for good."""
    with register_of(context) as register:
        customer_id = customers.chosen(register, ppe, customer)
        in_backups = privacy_tables.backups_warning(auto_backups.folders_with_copies(register), register.on_server)
        if not yes:
            anonymising.require_free(prospect := anonymising.prospect(register, customer_id))
            advice = _("Nothing was changed. Add --yes to do it.")
            raise Refusal("\n".join((*privacy_tables.what_goes(prospect), in_backups, advice)))
        done = anonymising.anonymise(register, customer_id, reason)
    if as_json:
        print_json(
            {
                "customer": done.name,
                "kept_letters": done.kept_letters,
                "quoting_letters": done.quoting_letters,
                "compacted": done.compacted,
                "backups": in_backups,
            }
        )
    else:
        print("\n".join((*privacy_tables.anonymising_outcome(done), in_backups)))
