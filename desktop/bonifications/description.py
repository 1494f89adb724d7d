"""A bonification as a page of text."""

from desktop.widgets.page import Page
from models.rules.bonifications import Bonification
from models.rules.codes import Status
from presentation import explain, formats, labels
from presentation.formats import money
from resources.i18n import _


def bonification_page(each: Bonification) -> Page:
    page = Page().title(f"{money(each.amount)} · {explain.status(each)}")
    page.text(f"{each.contract.customer}\nPPE {each.point.ppe}", "muted").text(explain.advice(each), "bad", True)
    if each.status == Status.CORRECTION and not each.routine and each.grantable:
        page.text(_("The amount is now lower. It is corrected only if you decide so."), "warn")
    page.facts(
        (
            (_("Basis"), labels.basis(each.basis)),
            (_("Deadline"), formats.day(each.deadline) if each.deadline else ""),
            (
                _("Claim"),
                formats.day(each.claim_day)
                if each.claim_day
                else _("none yet")
                if each.needs_claim
                else _("not needed"),
            ),
            (_("Granted"), money(each.granted) if each.grants else ""),
            (_("Difference"), money(each.difference) if each.status == Status.CORRECTION else ""),
            (_("Letters"), ", ".join(number for grant in each.grants for number in grant.letters)),
            (_("Entered by hand"), each.manual_note),
        )
    )
    page.text(explain.subject(each))
    if each.lines:
        page.heading(_("Calculation"))
        page.sums(
            [
                (
                    explain.arithmetic(line, each.terms),
                    f"{explain.period(line)}\n{explain.origin(line)}",
                    money(line.amount),
                )
                for line in each.lines
            ]
        )
    return page
