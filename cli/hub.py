"""The exchange with the national data hub."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from cli.common import AsOf, Json, print_json, print_result, print_table, register_of, warn
from models.errors import Refusal
from presentation import hub_words
from presentation.tables import hub_tables
from resources.i18n import _
from services.hub import exchange, receiving, sending

hub = typer.Typer(help="Exchange messages with the national data hub, CSIRE.", rich_markup_mode=None)
Id = Annotated[str, typer.Argument(metavar="ID", help="From “hub list”; its first eight characters are enough.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The gateway's outgoing folder.")]


@hub.command()
def receive(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", help="A folder stands for its XML files.")],
    skip_unreadable: Annotated[
        bool, typer.Option("--skip-unreadable", help="Name the files that are no messages, and take the rest.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Take messages in, all or none."""
    with register_of(context) as register:
        done = receiving.receive(register, paths, skip_unreadable=skip_unreadable)
    for note in done.notes:
        warn(note)
    counts = {"received": done.received, "repeated": done.repeated, "waiting": done.waiting}
    print_result(as_json, counts, hub_words.received(**counts))


def _print_sent(sent: Sequence[sending.Sent], as_json: bool) -> None:
    messages = [
        {"type": message.number, "file": str(file), "ppe": message.ppe or None, "code": message.code or None}
        for message, file in sent
    ]
    lines = [f"{file}: {hub_words.kind(message.number)}. {message.text}".strip() for message, file in sent]
    print_result(as_json, {"messages": messages}, "\n".join(lines) or _("Nothing is ready to send."))


@hub.command()
def send(context: typer.Context, out: Out, as_of: AsOf = None, as_json: Json = False) -> None:
    """Write the answers and notices that are ready, a file each, and once."""
    with register_of(context) as register:
        _print_sent(sending.send(register, out, as_of), as_json)


@hub.command("list")
def list_items(
    context: typer.Context,
    show: Annotated[
        Literal["clerk", "unfinished", "in", "out", "all"],
        typer.Option(help="“unfinished” adds the open cases, and what is ready with its text."),
    ] = "clerk",
    as_json: Json = False,
) -> None:
    """What waits for a clerk or was rejected."""
    with register_of(context) as register:
        try:
            receiving.match_waiting(register)
        except Refusal as refusal:
            warn(refusal)
        items = exchange.listed(register, "" if show == "unfinished" else show)
    if as_json:
        print_json({"items": list(map(hub_tables.item_as_json, items))})
        return
    print_table(hub_tables.exchange(items, in_full=True))
    for item in (item for item in items if item.is_answerable and item.message.outgoing):
        print(f"\n{item.token[:8]}: {item.message.text}")


@hub.command()
def answer(
    context: typer.Context,
    token: Id,
    outcome: Annotated[Literal["upheld", "partly", "refused", "more-time"], typer.Option()],
    text: Annotated[str, typer.Option(help="Up to 1,000 characters.")],
    out: Out,
    as_json: Json = False,
) -> None:
    """Answer a case in your own words, or ask once for more time."""
    with register_of(context) as register:
        process = exchange.find(register, token).message.process
        _print_sent([sending.answer(register, process, {"code": outcome, "text": text}, out)], as_json)


@hub.command()
def assign(
    context: typer.Context, token: Id, ppe: Annotated[str, typer.Option(metavar="CODE")], as_json: Json = False
) -> None:
    """Say which point a waiting case or order is about."""
    with register_of(context) as register:
        exchange.assign(register, token, ppe)
    print_result(as_json, {"id": token}, _("Saved."))


@hub.command()
def again(context: typer.Context, token: Id, as_json: Json = False) -> None:
    """Let what failed go again: with the next “hub send”, or the next hand-over."""
    with register_of(context) as register:
        exchange.send_again(register, token)
    print_result(as_json, {"id": token}, _("Saved."))


@hub.command()
def dismiss(context: typer.Context, token: Id, reason: Annotated[str, typer.Option()], as_json: Json = False) -> None:
    """Set aside what was dealt with elsewhere."""
    with register_of(context) as register:
        exchange.dismiss(register, token, reason)
    print_result(as_json, {"id": token}, _("Saved."))
