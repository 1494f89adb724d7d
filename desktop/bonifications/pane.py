"""A bonification with its calculation and the next thing to do."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from desktop.bonifications import description, manual_form, unblocking
from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.letters.offers import Offers
from desktop.widgets.basics import MenuButton, button, column, row
from desktop.widgets.history import show_history
from desktop.widgets.page import Page, PageView
from models.roles import Role
from models.rules.bonifications import Bonification, total
from models.rules.codes import Missing, Status
from presentation import formats
from resources.i18n import N_, _

_FIXES = {
    Missing.LAW: N_("Enter the amount…"),
    Missing.PRICE: N_("Enter the price…"),
    Missing.CONSUMPTION: N_("Enter a reading…"),
    Missing.TARIFF: N_("Enter the tariff…"),
    Missing.WAGE: N_("Enter the wage…"),
}


def identity(each: Bonification) -> object:
    """Tells a bonification again after a reload, even if its end has moved."""
    return each.point.id, each.basis, each.anchor.start, each.anchor.detail


class BonificationPane(QWidget):
    """Its first button is always the next thing to do."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk, self.chosen = desk, list[Bonification]()
        self.text, self.main, self.more = (
            PageView(_("Calculation")),
            button("", self.act, primary=True),
            MenuButton(_("More")),
        )
        care = desk.can(Role.CARE)
        self._grant = self.more.add(_("Grant without a claim…"), self._issue, allowed=care)
        self._offers: Offers[list[Bonification]] = Offers(self, desk, list)
        self._offers.add_to(self.more)
        self._hand = self.more.add(
            _("Enter energy or amount by hand…"),
            lambda: manual_form.enter_by_hand(self, desk, self.chosen[0]),
            allowed=care,
        )
        self.more.add(_("Open the delivery point"), lambda: desk.go("points", self.chosen[0].contract.id))
        self.more.add(_("History"), lambda: show_history(self, desk, "point", self.chosen[0].point.id))
        self.setLayout(column((self.text, 1), row(self.main, self.more, None)))
        self.present([])

    def present(self, chosen: Sequence[Bonification]) -> None:
        self.chosen, first = list(chosen), next(iter(chosen), None)
        if len(chosen) > 1:
            self.text.present(
                Page()
                .title(formats.money(total(each.amount for each in chosen)))
                .text(_("Selected: {count}", count=len(chosen)))
            )
        else:
            self.text.present(description.bonification_page(first) if first else Page())
        waiting = any(each.status == Status.AWAITING_CLAIM for each in chosen)
        self._grant.setEnabled(waiting)
        self._offers.present(self.chosen)
        self._hand.setEnabled(len(chosen) == 1 and not chosen[0].ongoing and bool(chosen[0].lines))
        self.more.setEnabled(bool(chosen))
        self.main.setText(self._next_step()[1])
        self.main.setVisible(bool(self.main.text()) and (self.desk.can(Role.CARE) or self._next_step()[0] == "letter"))

    def _next_step(self) -> tuple[str, str]:
        if len(self.chosen) != 1:
            return ("issue", _("Preview and issue…")) if any(each.grantable for each in self.chosen) else ("", "")
        each = self.chosen[0]
        if each.missing:
            return "fix", _(_FIXES[each.missing])
        if each.status == Status.AWAITING_CLAIM:
            return "claim", _("Record the claim…")
        if each.status == Status.GRANTED:
            return "letter", _("Show the letter")
        return ("issue", _("Preview and issue…")) if each.grantable else ("", "")

    def act(self) -> None:
        step = self._next_step()[0] if not self.main.isHidden() else ""
        if step == "issue":
            self._issue()
        elif step == "fix":
            unblocking.enter_what_is_missing(self, self.desk, self.chosen[0])
        elif step == "claim":
            fact_form.edit_fact(
                self,
                self.desk,
                "claims",
                {"ppe": self.chosen[0].point.ppe, "topic": self.chosen[0].topic},
            )
        elif step == "letter":
            self.desk.go("letters", self.chosen[0].grants[-1].letters[-1])

    def _issue(self) -> None:
        from desktop.letters import grant_preview

        grant_preview.preview_grants(self, self.desk, [each for each in self.chosen if each.grantable])
