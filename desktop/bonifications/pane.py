"""A bonification with its calculation and the next thing to do."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.bonifications import description, manual_form, unblocking
from desktop.desk import CardBalance, Desk
from desktop.facts import fact_form
from desktop.letters.offers import Offers
from desktop.widgets.basics import MenuButton, Notice, button, column, row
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


class _Step(NamedTuple):
    """What the pane's first button says and does."""

    caption: str
    action: Callable[[], object]
    needs_care: bool = True


def identity(each: Bonification) -> object:
    """Tells a bonification again after a reload, even if its end has moved."""
    return each.contract.customer_id, each.basis, each.anchor.start, each.anchor.detail


class BonificationPane(QWidget):
    """Its first button is always the next thing to do."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.chosen: list[Bonification] = []
        self.text = PageView(_("Calculation"))
        self._claim_notice = Notice("warn")
        self._loader = tasks.Loader(self, self._claim_notice.say)
        self.main = button("", self.act, primary=True)
        self.more = MenuButton(_("More"))
        care = desk.can(Role.CARE)
        self._grant = self.more.add(_("Grant without a claim…"), self._issue, allowed=care)
        self._offers: Offers[list[Bonification]] = Offers(self, desk, list)
        self._offers.add_to(self.more)
        self._hand = self.more.add(
            _("Enter energy or amount by hand…"),
            lambda: manual_form.enter_by_hand(self, desk, self.chosen[0]),
            allowed=care,
        )
        self.more.add(_("Open the delivery point"), lambda: desk.go("points", self.chosen[0].contract.customer_id))
        self.more.add(_("Show the balance"), self._show_balance)
        self.more.add(_("History"), lambda: show_history(self, desk, "point", self.chosen[0].point.id))
        self.setLayout(column((self.text, 1), self._claim_notice, row(self.main, self.more, None)))
        self.present([])

    def present(self, chosen: Sequence[Bonification]) -> None:
        self.chosen = list(chosen)
        self.text.present(description.selection_page(chosen))
        self._look_for_claim()
        waiting = any(each.status == Status.AWAITING_CLAIM for each in chosen)
        self._grant.setEnabled(waiting)
        self._offers.present(self.chosen)
        self._hand.setEnabled(len(chosen) == 1 and not chosen[0].ongoing and bool(chosen[0].lines))
        self.more.setEnabled(bool(chosen))
        step = self._next_step()
        self.main.setText(step.caption if step else "")
        self.main.setVisible(step is not None and (not step.needs_care or self.desk.can(Role.CARE)))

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

    def _next_step(self) -> _Step | None:
        desk = self.desk
        if len(self.chosen) == 1:
            each = self.chosen[0]
            if each.missing:
                return _Step(_(_FIXES[each.missing]), lambda: unblocking.enter_what_is_missing(self, desk, each))
            if each.status == Status.AWAITING_CLAIM:
                claim = {"ppe": each.point.ppe, "topic": each.topic}
                return _Step(_("Record the claim…"), lambda: fact_form.edit_fact(self, desk, "claims", values=claim))
            if each.status == Status.GRANTED:
                if held := [grant.held_letter for grant in each.grants if grant.held_letter]:
                    return _Step(_("Show the letter"), lambda: desk.go("letters", held[-1]), needs_care=False)
                return _Step(_("Show the balance"), self._show_balance, needs_care=False)
        if any(each.grantable for each in self.chosen):
            return _Step(_("Preview and issue…"), self._issue)
        return None

    def act(self) -> None:
        if not self.main.isHidden() and (step := self._next_step()):
            step.action()

    def _show_balance(self) -> None:
        self.desk.go("points", CardBalance(self.chosen[0].contract.customer_id))

    def _issue(self) -> None:
        from desktop.letters import grant_preview  # Loaded on use, so that the screen opens sooner.

        grant_preview.preview_grants(self, self.desk, [each for each in self.chosen if each.grantable])
