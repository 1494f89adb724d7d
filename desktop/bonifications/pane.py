"""A bonification with its calculation and the next thing to do."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import CardBalance, Desk, Section
from desktop.facts import fact_form
from desktop.facts.fact_form import edit_fact, edit_price_or_tariff
from desktop.letters import grant_preview
from desktop.letters.offers import offers
from desktop.points.point_forms import add_reading
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Notice, column, row
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.history import show_history
from desktop.widgets.page import Page, PageView, SumRow
from models.results.cases import Case
from models.roles import Role
from models.rules.bonifications import Bonification, total
from models.rules.codes import Basis, Formula, Missing, Status
from presentation import explain, formats, labels
from presentation.colours import Tone
from presentation.formats import money
from presentation.tables.account_tables import deadline_of, tone_of
from resources.i18n import N_, _, n_
from services.settlement import manual_entries, work_list

# A bonification as a page of text.


def selection_page(chosen: Sequence[Bonification]) -> Page:
    """One in full, or the sum of several."""
    if not chosen:
        return Page()
    if len(chosen) == 1:
        return bonification_page(chosen[0])
    amount = total(bonification.amount for bonification in chosen)
    return (
        Page()
        .title(money(amount))
        .text(n_("{count} bonification selected", "{count} bonifications selected", len(chosen)))
    )


def _claim_text(bonification: Bonification) -> str:
    if bonification.claim_day:
        return formats.day(bonification.claim_day)
    return _("none yet") if bonification.needs_claim else _("not needed")


def bonification_page(bonification: Bonification, claim: Case | None = None) -> Page:
    """`claim` is the open one that made it due."""
    sooner = {claim.claim_key: claim.accepted_after} if claim and claim.accepted_after else {}
    deadline = deadline_of(bonification, sooner)
    page = Page().title(money(bonification.amount), explain.status(bonification), tone_of(bonification))
    page.text(f"{bonification.contract.customer}\nPPE {bonification.point.ppe}", Tone.MUTED)
    page.text(explain.advice(bonification), Tone.BAD, bold=True)
    page.text(explain.where_to_look(bonification), Tone.MUTED)
    if bonification.status == Status.CORRECTION and bonification.change < 0:
        advice = _("The amount is now lower. It is set off against what else is due; any rest waits for your decision.")
        page.text(advice, Tone.WARN)
    page.facts(
        (
            (_("Basis"), labels.basis(bonification.basis)),
            (_("Grant by"), formats.day(deadline) if deadline else ""),
            (_("Claim"), f"{claim.number}, {_claim_text(bonification)}" if claim else _claim_text(bonification)),
            (_("Interruptions claimed"), explain.named_outages(claim.record) if claim else ""),
            (_("Granted"), money(bonification.granted) if bonification.grants else ""),
            (_("Waived"), money(bonification.waived) if bonification.waived > 0 else ""),
            (_("Set against a waiver"), money(-bonification.waived) if bonification.waived < 0 else ""),
            (_("Difference"), money(bonification.difference) if bonification.status == Status.CORRECTION else ""),
            (_("Letters"), ", ".join(number for grant in bonification.grants for number in grant.letters)),
            (_("Entered by hand"), bonification.manual_note),
        )
    )
    page.text(explain.subject(bonification))
    if bonification.lines:
        page.heading(_("Calculation"))
        page.sums(
            SumRow(
                main=explain.arithmetic(line, bonification.terms),
                remark="\n".join(
                    (explain.period(line), explain.origin(line), *explain.about_reference(line, bonification.terms))
                ),
                amount=money(line.amount),
            )
            for line in explain.shown_lines(bonification)
        )
    return page


# The form for an energy or amount entered by hand.


def enter_by_hand(parent: QWidget, desk: Desk, bonification: Bonification) -> None:
    fields = [
        field
        for field in manual_entries.MANUAL_FIELDS
        if field.name != "energy_kwh" or bonification.excess or bonification.basis == Basis.VOLTAGE
    ]
    values: dict[str, object] = {"note": bonification.manual_note}
    if bonification.manual_note:
        if bonification.lines[0].formula == Formula.MANUAL:
            values["amount"] = bonification.amount
        else:
            values["energy_kwh"] = bonification.energy_kwh
    advice = _(
        "Enter the energy or the amount. The justification is printed in the letter. "
        "Clear both to go back to the calculation."
    )
    intro = f"{bonification.contract.customer}, PPE {bonification.point.ppe}\n{explain.subject(bonification)}\n{advice}"
    FormDialog(
        parent,
        title=_("Enter by hand"),
        groups=[fields],
        save=lambda entry: manual_entries.enter_by_hand(desk.register, bonification, entry.texts),
        saved=lambda _none: desk.done(),
        values=values,
        intro=intro,
    ).open()


# Opens the form for what a blocked bonification lacks.


def enter_what_is_missing(parent: QWidget, desk: Desk, bonification: Bonification) -> None:
    line = next(line for line in bonification.lines if line.missing == bonification.missing)
    if bonification.missing == Missing.PRICE:
        edit_price_or_tariff(parent, desk, "prices", line.day)
    elif bonification.missing == Missing.TARIFF:
        edit_price_or_tariff(parent, desk, "tariffs", line.day)
    elif bonification.missing == Missing.WAGE:
        edit_fact(parent, desk, "wages", values={"year": line.wage_year})
    elif bonification.missing == Missing.CONSUMPTION:
        add_reading(parent, desk, bonification.point.ppe, line.reference_day)
    else:
        enter_by_hand(parent, desk, bonification)


# A bonification with its calculation and the next thing to do.


_FIXES = {
    Missing.LAW: N_("Enter the amount…"),
    Missing.PRICE: N_("Enter the price…"),
    Missing.CONSUMPTION: N_("Enter a reading…"),
    Missing.TARIFF: N_("Enter the tariff…"),
    Missing.WAGE: N_("Enter the wage…"),
}


def identity(bonification: Bonification) -> object:
    """Tells a bonification again after a reload, even if its end has moved."""
    return bonification.contract.customer_id, bonification.basis, bonification.anchor.start, bonification.anchor.detail


def _await_a_claim(chosen: list[Bonification]) -> bool:
    return any(owed.status == Status.AWAITING_CLAIM for owed in chosen)


class BonificationPane(QWidget):
    """Its first button is always the next thing to do."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.chosen: list[Bonification] = []
        self.text = PageView(_("Calculation"))
        self._claim_notice = Notice("warn")
        self._loader = tasks.Loader(self, self._claim_notice.say)
        self._step: Action[list[Bonification]] | None = None
        self._controls: Controls[list[Bonification]] = Controls(desk)
        main = self._controls.button(
            Action(
                lambda: self._step.text if self._step else "",
                lambda _chosen: self.act(),
                applies=lambda _chosen: self._step and self._step.is_allowed(desk),
                hides=True,
                primary=True,
            )
        )
        more = self._controls.menu(
            _("More"),
            Action(_("Grant without a claim…"), self._issue, Role.CARE, _await_a_claim),
            *offers(self, desk, list),
            Action(
                _("Enter energy or amount by hand…"),
                lambda chosen: enter_by_hand(self, desk, chosen[0]),
                Role.CARE,
                lambda chosen: len(chosen) == 1 and not chosen[0].ongoing and chosen[0].lines,
            ),
            Action(
                _("Open the delivery point"), lambda chosen: desk.go(Section.POINTS, chosen[0].contract.customer_id)
            ),
            Action(_("Show the balance"), self._show_balance),
            Action(_("History"), lambda chosen: show_history(self, desk, "point", chosen[0].point.id)),
        )
        self.setLayout(column((self.text, 1), self._claim_notice, row(main, more, None)))
        self.present([])

    def present(self, chosen: Sequence[Bonification]) -> None:
        self.chosen = list(chosen)
        self.text.present(selection_page(chosen))
        self._look_for_claim()
        self._step = self._next_step()
        self._controls.present(self.chosen or None)

    def _look_for_claim(self) -> None:
        self._loader.stop()
        self._claim_notice.say()
        if len(self.chosen) == 1:
            bonification = self.chosen[0]
            self._loader.load(
                lambda _progress: work_list.open_claim_to(self.desk.register, bonification), self._show_claim
            )

    def _show_claim(self, claim: Case | None) -> None:
        self.text.present(bonification_page(self.chosen[0], claim))

    def _next_step(self) -> Action[list[Bonification]] | None:
        desk = self.desk
        if len(self.chosen) == 1:
            owed = self.chosen[0]
            if owed.missing:
                return Action(
                    _(_FIXES[owed.missing]),
                    lambda _chosen: enter_what_is_missing(self, desk, owed),
                    Role.CARE,
                )
            if owed.status == Status.AWAITING_CLAIM:
                return Action(
                    _("Record the claim…"),
                    lambda _chosen: fact_form.record_claim(self, desk, [owed]),
                    Role.CARE,
                )
            if owed.status == Status.GRANTED:
                if held := [grant.held_letter for grant in owed.grants if grant.held_letter]:
                    return Action(_("Show the letter"), lambda _chosen: desk.go(Section.LETTERS, held[-1]))
                return Action(_("Show the balance"), self._show_balance)
        if any(owed.grantable for owed in self.chosen):
            return Action(_("Preview and issue…"), self._issue, Role.CARE)
        return None

    def act(self) -> None:
        if self._step:
            self._controls.run(self._step)

    def _show_balance(self, chosen: list[Bonification]) -> None:
        self.desk.go(Section.POINTS, CardBalance(chosen[0].contract.customer_id))

    def _issue(self, chosen: list[Bonification]) -> None:
        grant_preview.preview_grants(self, self.desk, [owed for owed in chosen if owed.grantable])
