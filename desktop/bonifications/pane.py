"""A bonification with its calculation and the next thing to do."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.bonifications import description, manual_form, unblocking
from desktop.desk import CardBalance, Desk, Section
from desktop.facts import fact_form
from desktop.letters import grant_preview
from desktop.letters.offers import offers
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Notice, column, row
from desktop.widgets.history import show_history
from desktop.widgets.page import PageView
from models.results.cases import Case
from models.roles import Role
from models.rules.bonifications import Bonification
from models.rules.codes import Missing, Status
from presentation import formats
from resources.i18n import N_, _
from services.settlement import work_list

_FIXES = {
    Missing.LAW: N_("Enter the amount…"),
    Missing.PRICE: N_("Enter the price…"),
    Missing.CONSUMPTION: N_("Enter a reading…"),
    Missing.TARIFF: N_("Enter the tariff…"),
    Missing.WAGE: N_("Enter the wage…"),
}


def identity(each: Bonification) -> object:
    """Tells a bonification again after a reload, even if its end has moved."""
    return each.contract.customer_id, each.basis, each.anchor.start, each.anchor.detail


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
                lambda chosen: manual_form.enter_by_hand(self, desk, chosen[0]),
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
        self.text.present(description.selection_page(chosen))
        self._look_for_claim()
        self._step = self._next_step()
        self._controls.present(self.chosen or None)

    def _look_for_claim(self) -> None:
        self._loader.stop()
        self._claim_notice.say()
        if len(self.chosen) == 1:
            each = self.chosen[0]
            self._loader.load(lambda _progress: work_list.open_claim_to(self.desk.register, each), self._show_claim)

    def _show_claim(self, claim: Case | None) -> None:
        if claim and claim.accepted_after:
            text = _(
                "Claim {number} is a consumer's, and needs its answer sooner: by {day}.",
                number=claim.number,
                day=formats.day(claim.accepted_after),
            )
            self._claim_notice.say(text)

    def _next_step(self) -> Action[list[Bonification]] | None:
        desk = self.desk
        if len(self.chosen) == 1:
            owed = self.chosen[0]
            if owed.missing:
                return Action(
                    _(_FIXES[owed.missing]),
                    lambda _chosen: unblocking.enter_what_is_missing(self, desk, owed),
                    Role.CARE,
                )
            if owed.status == Status.AWAITING_CLAIM:
                claim = {"ppe": owed.point.ppe, "topic": owed.topic}
                return Action(
                    _("Record the claim…"),
                    lambda _chosen: fact_form.edit_fact(self, desk, "claims", values=claim),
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
