"""A bonification as a page of text."""

from collections.abc import Sequence

from desktop.widgets.page import Page, SumRow
from models.rules.bonifications import Bonification, total
from models.rules.codes import Status
from presentation import explain, formats, labels
from presentation.colours import Tone
from presentation.formats import money
from presentation.tables.account_tables import tone_of
from resources.i18n import _, n_


def selection_page(chosen: Sequence[Bonification]) -> Page:
    """One in full, or the sum of several."""
    if not chosen:
        return Page()
    if len(chosen) == 1:
        return bonification_page(chosen[0])
    amount = total(each.amount for each in chosen)
    return (
        Page()
        .title(money(amount))
        .text(n_("{count} bonification selected", "{count} bonifications selected", len(chosen)))
    )


def _claim_text(each: Bonification) -> str:
    if each.claim_day:
        return formats.day(each.claim_day)
    return _("none yet") if each.needs_claim else _("not needed")


def bonification_page(each: Bonification) -> Page:
    page = Page().title(money(each.amount), explain.status(each), tone_of(each))
    page.text(f"{each.contract.customer}\nPPE {each.point.ppe}", Tone.MUTED)
    page.text(explain.advice(each), Tone.BAD, bold=True)
    page.text(explain.where_to_look(each), Tone.MUTED)
    if each.status == Status.CORRECTION and each.change < 0:
        advice = _("The amount is now lower. It is set off against what else is due; any rest waits for your decision.")
        page.text(advice, Tone.WARN)
    page.facts(
        (
            (_("Basis"), labels.basis(each.basis)),
            (_("Grant by"), formats.day(each.deadline) if each.deadline else ""),
            (_("Claim"), _claim_text(each)),
            (_("Granted"), money(each.granted) if each.grants else ""),
            (_("Waived"), money(each.waived) if each.waived > 0 else ""),
            (_("Set against a waiver"), money(-each.waived) if each.waived < 0 else ""),
            (_("Difference"), money(each.difference) if each.status == Status.CORRECTION else ""),
            (_("Letters"), ", ".join(number for grant in each.grants for number in grant.letters)),
            (_("Entered by hand"), each.manual_note),
        )
    )
    page.text(explain.subject(each))
    if each.lines:
        page.heading(_("Calculation"))
        page.sums(
            SumRow(
                main=explain.arithmetic(line, each.terms),
                remark=f"{explain.period(line)}\n{explain.origin(line)}",
                amount=money(line.amount),
            )
            for line in explain.shown_lines(each)
        )
    return page
