"""Letters, and closing a year."""

from pathlib import Path
from typing import Annotated

import typer

from cli.common import AsOf, Json, Ppe, Year, print_json, print_result, progress_bar, register_of, warn
from cli.confirming import print_letters, write_missing
from models.searching import Query
from presentation import explain, formats
from resources.i18n import _
from services.documents import letter_numbers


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


app = typer.Typer()
letters = typer.Typer(no_args_is_help=True, help="Letters to customers.")
app.add_typer(letters, name="letters")
letters.command()(reissue)


OnePpe = Annotated[str, typer.Option(metavar="CODE", help="The delivery point.")]
Reason = Annotated[str, typer.Option(metavar="TEXT", help="Why it is decided so.")]
Customer = Annotated[str, typer.Option(metavar="NAME", help="Where the point has had several.")]


@letters.command()
def issue(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="DIR")],
    year: Annotated[int | None, typer.Option(min=1901, max=2199, help="Only this year's increases.")] = None,
    ppe: Ppe = None,
    as_of: AsOf = None,
    per_firm: Annotated[
        bool, typer.Option("--per-firm", help="One letter for all points with the same NIP and name.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Issue one letter per customer and point, for what is owed and not yet granted."""
    from services.documents import granting  # Loads reportlab, which most commands do not need.

    with register_of(context) as register, progress_bar() as progress:
        write_missing(register, out)
        done = granting.issue_due(register, year, ppe=ppe, as_of=as_of, out=out, progress=progress, per_firm=per_firm)
        if loss := letter_numbers.loss_warning(register):
            warn(loss)
    for bonification in done.blocked[:20]:
        warn(f"{bonification.point.ppe}, {formats.day(bonification.day)}: {explain.advice(bonification)}")
    for text in explain.notices_to_look_up(done.blocked):
        warn(text)
    for account in done.undecided[:20]:
        warn(f"{account.point.ppe}, {account.contract.customer}: {explain.decision(account)}")
    for other, amount in done.other_years.items():
        warn(_("Note: {amount} is still due for {year}.", amount=formats.money(amount), year=other))
    print_letters(done.letters, as_json, done.held)


@letters.command()
def decrease(
    context: typer.Context,
    ppe: OnePpe,
    reason: Reason,
    out: Annotated[Path, typer.Option(metavar="DIR")],
    customer: Customer = "",
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Lower by letter what was granted above what is owed. The letter prints the reason."""
    from services.documents import decisions  # Loads reportlab, which most commands do not need.

    with register_of(context) as register:
        write_missing(register, out)
        print_letters(decisions.decrease(register, ppe, reason, customer=customer, as_of=as_of, out=out), as_json)


@letters.command()
def waive(context: typer.Context, ppe: OnePpe, reason: Reason, customer: Customer = "", as_json: Json = False) -> None:
    """Let the customer keep all that was paid for the bonifications that fell."""
    from services.documents import decisions  # Loads reportlab, which most commands do not need.

    with register_of(context) as register:
        amount = decisions.waive(register, ppe, reason, customer)
    text = _("The customer keeps {amount}.", amount=formats.money(amount))
    print_result(as_json, {"letters": [], "held": [], "waived": str(amount)}, text)


@letters.command()
def unwaive(
    context: typer.Context, ppe: OnePpe, reason: Reason, customer: Customer = "", as_json: Json = False
) -> None:
    """Take back an account's last waiver."""
    from services.documents import decisions  # Loads reportlab, which most commands do not need.

    with register_of(context) as register:
        amount = decisions.take_back_waiver(register, ppe, reason, customer)
    text = _("The waiver of {amount} is taken back.", amount=formats.money(amount))
    print_result(as_json, {"letters": [], "held": [], "unwaived": str(amount)}, text)


@letters.command()
def void(
    context: typer.Context,
    number: Annotated[str, typer.Argument(metavar="NUMBER")],
    reason: Reason,
    as_json: Json = False,
) -> None:
    """Void a letter. It keeps its number, and what it granted is due again."""
    from services.documents import decisions  # Loads the mail's modules, which most commands do not need.

    with register_of(context) as register:
        billed = decisions.void(register, decisions.letter_id_of(register, number), reason)
    print_result(as_json, {"letters": [], "voided": number, "handed_over": str(billed)}, explain.voided(billed))


@letters.command("confirm-last")
def confirm_last(
    context: typer.Context,
    numbers: Annotated[
        list[str], typer.Argument(metavar="NUMBER...", help="One for each year; none if no letter went out.")
    ],
) -> None:
    """Say which letter number went out last, in a register that may lack later letters."""
    with register_of(context) as register:
        letter_numbers.confirm_last(register, [number for number in numbers if number != "none"])
    print(_("The last number is confirmed. Letters can be issued again."))


@letters.command()
def save(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="DIR")],
    search: Annotated[str, typer.Option(help="A number, PPE or name.")] = "",
    eml: Annotated[bool, typer.Option("--eml", help="As e-mail drafts.")] = False,
    as_json: Json = False,
) -> None:
    """Write issued letters again, exactly as they are stored."""
    from services.documents import archive  # Loads reportlab, which most commands do not need.

    write = archive.save_drafts if eml else archive.save_each
    with register_of(context) as register:
        letter_ids = [entry.id for entry in archive.search(register, Query(search)).items]
        written = [str(path) for path in write(register, letter_ids, out)]
    if as_json:
        print_json({"files": written})
    else:
        print(*written, sep="\n")


@app.command("close-year")
def close_year(
    context: typer.Context, year: Year, reason: Annotated[str, typer.Option(help="Needed to close it again.")] = ""
) -> None:
    """Store a year's figures as published."""
    from services.yearly import closing  # Loads reportlab, which most commands do not need.

    with register_of(context) as register, progress_bar() as progress:
        closing.close_year(register, year, reason, progress)
    print(_("The year {year} is closed.", year=year))


@app.command("reopen-year")
def reopen_year(
    context: typer.Context, year: Year, reason: Annotated[str, typer.Option(help="For the history.")]
) -> None:
    """Open a closed year again."""
    from services.yearly import closing  # Loads reportlab, which most commands do not need.

    with register_of(context) as register:
        closing.reopen_year(register, year, reason)
    print(_("The year {year} is open again.", year=year))
