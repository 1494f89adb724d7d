"""Suspending and resuming supply."""

from datetime import date
from typing import Annotated, Literal

import typer

from cli.common import Json, day_option, print_json, print_table, register_of
from models.rules.suspensions import Cause, Protection
from presentation.tables import hub_tables
from services import forms, suspensions
from services.register.register import Register

suspension = typer.Typer(help="Record orders to suspend and resume supply.", rich_markup_mode=None)
Number = Annotated[int, typer.Argument(min=1, max=2**31 - 1, help="From “suspension list”.")]
At = Annotated[str, typer.Option(metavar="TIME", help="When it was done.")]
Reason = Annotated[str, typer.Option(help="Needed where a ban may apply, or the year is closed.")]
Protected = Annotated[Protection | None, typer.Option(help="What protects the customer, once that is checked.")]


def _print(register: Register, number: int | None, as_json: bool) -> None:
    entries = [entry for entry in suspensions.listed(register) if number in (None, entry.order.id)]
    if as_json:
        print_json({"suspensions": list(map(hub_tables.suspension_as_json, entries))})
    else:
        print_table(hub_tables.suspensions(entries, register.when().today, in_full=True))


@suspension.command("list")
def list_orders(context: typer.Context, as_json: Json = False) -> None:
    """All orders, the most pressing first."""
    with register_of(context) as register:
        _print(register, None, as_json)


@suspension.command()
def order(
    context: typer.Context,
    ppe: Annotated[str, typer.Option(metavar="CODE")],
    cause: Annotated[Cause, typer.Option()],
    by: Annotated[str, typer.Option(help="Who asked.")],
    day: Annotated[date | None, day_option(text="Of the order; today unless given.")] = None,
    protection: Protected = None,
    as_json: Json = False,
) -> None:
    """Record an order to suspend."""
    with register_of(context) as register:
        texts = {"ppe": ppe, "cause": cause, "asked_by": by, "protection": protection or ""}
        _print(register, suspensions.order(register, texts | {"ordered": str(day or register.when().today)}), as_json)


@suspension.command()
def suspend(
    context: typer.Context,
    number: Number,
    at: At,
    protection: Protected = None,
    reason: Reason = "",
    as_json: Json = False,
) -> None:
    """Record that supply was suspended."""
    with register_of(context) as register:
        suspensions.suspend(register, number, forms.instant(at, "at"), reason, protection)
        _print(register, number, as_json)


@suspension.command()
def end(
    context: typer.Context,
    number: Number,
    day: Annotated[date | None, day_option(text="Today unless given.")] = None,
    as_json: Json = False,
) -> None:
    """Order a resumption, since the cause has ended."""
    with register_of(context) as register:
        suspensions.order_resumption(register, number, day or register.when().today)
        _print(register, number, as_json)


@suspension.command()
def resume(context: typer.Context, number: Number, at: At, reason: Reason = "", as_json: Json = False) -> None:
    """Record that supply was resumed."""
    with register_of(context) as register:
        suspensions.resume(register, number, forms.instant(at, "at"), reason)
        _print(register, number, as_json)


@suspension.command()
def complaint(
    context: typer.Context,
    number: Number,
    received: Annotated[date, day_option(text="When it came in.")],
    decided: Annotated[date | None, day_option(text="When it was decided.")] = None,
    as_json: Json = False,
) -> None:
    """Record a household's complaint about it."""
    with register_of(context) as register:
        suspensions.record_complaint(register, number, received, decided)
        _print(register, number, as_json)


@suspension.command()
def decline(
    context: typer.Context,
    number: Number,
    reason: Annotated[str, typer.Option(help="Up to 250 characters. The seller reads it.")],
    cause: Annotated[Literal["unable", "debts", "other"], typer.Option()] = "other",
    as_json: Json = False,
) -> None:
    """Record that the order to suspend, or to resume, will not be carried out."""
    with register_of(context) as register:
        suspensions.decline(register, number, {"code": cause, "text": reason})
        _print(register, number, as_json)
