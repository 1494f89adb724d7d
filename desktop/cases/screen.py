"""Zgłoszenia: the work list, the register of cases, breaches and voltage days."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QStackedWidget, QWidget

from desktop.bonifications.pane import BonificationPane, FactsPage, fact_history, identity
from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.widgets.basics import MenuButton, button, column, row
from desktop.widgets.page import Page, PageView
from desktop.widgets.screen import Screen, Tabs, split
from desktop.widgets.table import Table
from models.rules.bonifications import Bonification
from presentation import formats
from resources.i18n import _
from services.recording import cases
from services.recording.cases import Case


def _identity(key: Case | Bonification) -> object:
    return (key.kind, key.values["id"]) if isinstance(key, Case) else identity(key)


class CasePane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk, care = desk, desk.can("care")
        self.case: Case | None = None
        self.text, self.more = PageView(_("Case")), MenuButton(_("More"))
        self.main, self.refuse = button(_("Settle…"), self.act, True), button(_("Refuse…"), self._refuse)
        self.more.add(_("Edit…"), lambda: self._edit({}), care)
        self.more.add(_("Open the delivery point"), lambda: desk.go("points", self.case and self.case.contract.id))
        self.more.add(
            _("History"),
            lambda: fact_history(self, desk, self.case.kind, self.case.values["id"]) if self.case else None,
        )
        self.more.add(
            _("Remove…"),
            lambda: fact_form.remove_fact(self, desk, self.case.kind, self.case.values) if self.case else None,
            care,
        )
        self.setLayout(column((self.text, 1), row(self.main, self.refuse, self.more, None)))
        self.present(None)

    def present(self, case: Case | None) -> None:
        self.case, page = case, Page()
        workable = case is not None and not case.settled and self.desk.can("care")
        self.main.setVisible(workable)
        self.refuse.setVisible(workable and case is not None and case.kind == "claims")
        self.more.setEnabled(case is not None)
        if case:
            page.title(case.title.capitalize()).text(f"{case.contract.customer}\nPPE {case.point.ppe}", "muted")
            days = ((_("Received"), case.values["received"]), (_("Deadline"), case.term), (_("Settled"), case.settled))
            page.facts(
                (
                    *((name, formats.day(day) if day else "") for name, day in days),
                    (_("Case number"), case.values.get("reference", "")),
                    (_("Notes"), case.values["note"]),
                )
            )
            if not case.settled:
                of_claim = _(
                    "If it covers a bonification, the letter that grants it settles the claim. Otherwise refuse it."
                )
                page.text(
                    of_claim
                    if case.kind == "claims"
                    else _("Each day after the deadline earns the customer a bonification."),
                    "muted",
                )
        self.text.present(page)

    def _edit(self, values: dict[str, Any]) -> None:
        if self.case and self.desk.can("care"):
            fact_form.fact(self, self.desk, self.case.kind, values, self.case.values)

    def act(self) -> None:
        self._edit({"settled": self.desk.register.when().today} if self.case and not self.case.settled else {})

    def _refuse(self) -> None:
        from desktop.letters import issuing

        if self.case:
            issuing.refusal(self, self.desk, self.case.values["id"], self.case.values["received"])


class _ListWithPane(QWidget):
    def __init__(self, desk: Desk, table: Table) -> None:
        super().__init__()
        self.table, self.case, self.bonification, self._panes = (
            table,
            CasePane(desk),
            BonificationPane(desk),
            QStackedWidget(),
        )
        for pane in (self.case, self.bonification):
            self._panes.addWidget(pane)
        self.setLayout(column(split(table.name, table, self._panes)))
        table.chosen.connect(self._show)
        table.activated.connect(lambda key, _column: (self.case if isinstance(key, Case) else self.bonification).act())

    def refresh(self) -> None:
        self.table.refresh()

    def _show(self) -> None:
        owed = [each for each in self.table.selected() if isinstance(each, Bonification)]
        self.bonification.present(owed)
        self.case.present(None if owed else self.table.current())
        self._panes.setCurrentWidget(self.bonification if owed else self.case)


class Cases(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.tabs = Tabs(
            _("Cases"),
            (
                (_("Work list"), self._work_list),
                (_("Register"), self._register),
                (
                    _("Service standards"),
                    lambda: FactsPage(
                        desk,
                        "breaches",
                        _("No breaches recorded. Standards 4, 5, 11 and 12 arise by themselves, under Bonifications."),
                    ),
                ),
                (
                    _("Voltage"),
                    lambda: FactsPage(
                        desk, "voltage", _("No voltage deviations. Add a day, or read an analyser's file.")
                    ),
                ),
                (
                    _("Other parameters"),
                    lambda: FactsPage(desk, "quality-amounts", _(fact_form.INTROS["quality-amounts"])),
                ),
            ),
        )
        self.claim_button, self.record = (
            button(_("New claim…"), lambda: fact_form.fact(self, desk, "claims"), True),
            MenuButton(_("Record")),
        )
        for kind in ("requests", "breaches", "voltage", "quality-amounts"):
            self.record.add(f"{_(fact_form.TITLES[kind])}…", partial(fact_form.fact, self, desk, kind))
        self.analyser_button = button(_("Analyser's file…"), self._analyser)
        self.arrange(_("Cases"), self.tabs, self.claim_button, self.record, self.analyser_button)
        self.only_for("care", self.claim_button, self.record)

    def _work_list(self) -> _ListWithPane:
        views = [("", _("All")), *((name, _(label).capitalize()) for name, label in cases.URGENCIES.items())]
        table = Table(
            "work",
            _("Work list"),
            lambda query, progress: cases.work_list(self.register, query.view, progress),
            _("Nothing is waiting."),
            views,
            slow=True,
            identity=_identity,
        )
        return _ListWithPane(self.desk, table)

    def _register(self) -> _ListWithPane:
        views = (
            ("", _("All")),
            ("open", _("Not settled")),
            ("settled", _("Already settled")),
            ("claims", _("Claims")),
            ("requests", _("Complaints and checks")),
        )
        table = Table(
            "cases",
            _("Cases"),
            lambda query, _progress: cases.register_listing(self.register, query.view),
            _("No cases yet. Record a claim, a complaint or a check."),
            views,
            identity=_identity,
        )
        return _ListWithPane(self.desk, table)

    def _analyser(self) -> None:
        from desktop.cases.analyser import AnalyserDialog

        AnalyserDialog(self, self.desk).open()

    def refresh(self) -> None:
        self.tabs.refresh()

    def reveal(self, target: Case | Bonification) -> None:
        self.tabs.setCurrentIndex(0)
        self.tabs.page().table.reveal(_identity(target), lambda: target.point.ppe)
