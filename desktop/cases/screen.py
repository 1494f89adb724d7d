"""Zgłoszenia: the work list, the register of cases, breaches and voltage days."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget, QWidget

from desktop import commands
from desktop.accounts.pane import AccountPane
from desktop.bonifications.pane import BonificationPane, identity
from desktop.cases.pane import CasePane
from desktop.desk import Desk, Section
from desktop.facts import fact_form
from desktop.facts.page import FactsPage
from desktop.widgets.actions import Action, Controls, desk_buttons
from desktop.widgets.basics import button, column, row
from desktop.widgets.page import Page, PageView
from desktop.widgets.screen import Screen, Tabs, split
from desktop.widgets.table import Table
from models.results.cases import Case
from models.results.hub import FollowUp
from models.roles import Role
from models.rules.accounts import Account
from models.rules.bonifications import Bonification
from presentation import labels
from presentation.colours import Tone
from presentation.tables import case_tables, hub_tables
from resources.i18n import _
from services.recording import cases
from services.settlement import work_list


def _identity(key: Case | Bonification | Account | FollowUp) -> object:
    if isinstance(key, FollowUp):
        return "hub", key.item.token
    if isinstance(key, Account):
        return "account", key.customer_id
    return (key.dataset_name, key.record.id) if isinstance(key, Case) else identity(key)


class _FollowUpPane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.text = PageView(_("Details"))
        self.go = button(_("Go to CSIRE"), lambda: desk.go(Section.HUB), primary=True)
        self.setLayout(column((self.text, 1), row(self.go, None)))

    def present(self, follow_up: FollowUp) -> None:
        page = Page().title(follow_up.contract.customer, *hub_tables.state(follow_up.item))
        self.text.present(page.text(f"PPE {follow_up.point.ppe}", Tone.MUTED).text(follow_up.item.why))


class _ListWithPane(QWidget):
    def __init__(self, desk: Desk, table: Table) -> None:
        super().__init__()
        self.table = table
        self.case = CasePane(desk)
        self.bonification = BonificationPane(desk)
        self.account = AccountPane(desk)
        self.follow_up = _FollowUpPane(desk)
        self._panes = QStackedWidget()
        for pane in (self.case, self.bonification, self.account, self.follow_up):
            self._panes.addWidget(pane)
        self.setLayout(column(split(table.name, table, self._panes)))
        table.chosen.connect(self._show)
        table.activated.connect(lambda key, _column: self._act_on(key))

    def _act_on(self, key: Case | Bonification | Account | FollowUp) -> None:
        if isinstance(key, Case):
            self.case.act()
        elif isinstance(key, Bonification):
            self.bonification.act()
        elif isinstance(key, FollowUp):
            self.follow_up.go.click()

    def refresh(self) -> None:
        self.table.refresh()

    def _show(self) -> None:
        owed = [key for key in self.table.selected() if isinstance(key, Bonification)]
        current = None if owed else self.table.current()
        self.bonification.present(owed)
        self.case.present(current if isinstance(current, Case) else None)
        self.account.present(current if isinstance(current, Account) else None)
        if owed:
            self._panes.setCurrentWidget(self.bonification)
        elif isinstance(current, FollowUp):
            self.follow_up.present(current)
            self._panes.setCurrentWidget(self.follow_up)
        else:
            self._panes.setCurrentWidget(self.account if isinstance(current, Account) else self.case)


class Cases(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        no_breaches = _("No breaches recorded. Standards 4, 5, 11 and 12 arise by themselves, under Bonifications.")
        no_deviations = _("No voltage deviations. Add a day, or read an analyser's file.")
        no_amounts = _(fact_form.INTROS["quality-amounts"])
        pages = (
            (_("Work list"), self._work_list_page),
            (_("Register"), self._cases_page),
            (_("Service standards"), lambda: FactsPage(desk, "breaches", no_breaches)),
            (_("Voltage"), lambda: FactsPage(desk, "voltage", no_deviations)),
            (_("Other parameters"), lambda: FactsPage(desk, "quality-amounts", no_amounts)),
        )
        self.tabs = Tabs(_("Cases"), pages)
        facts = (
            Action(f"{_(fact_form.TITLES[name])}…", partial(commands.record_fact, dataset=name), Role.CARE)
            for name in ("requests", "breaches", "voltage", "quality-amounts")
        )
        claim, analyser = desk_buttons(desk, commands.NEW_CLAIM, commands.ANALYSER)
        self.arrange(
            _("Cases"), self.tabs, claim, Controls(desk, desk).menu(_("Record"), *facts, icon="pencil"), analyser
        )

    def _work_list_page(self) -> _ListWithPane:
        views = [("", _("All")), *((name, _(label).capitalize()) for name, label in labels.URGENCIES.items())]
        table = Table(
            "work",
            _("Work list"),
            source=lambda query, progress: case_tables.work_list(work_list.items(self.register, query.view, progress)),
            empty=_("Nothing is waiting."),
            views=views,
            slow=True,
            identity=_identity,
        )
        return _ListWithPane(self.desk, table)

    def _cases_page(self) -> _ListWithPane:
        views = (
            ("", _("All")),
            ("open", _("Not settled")),
            ("settled", _("Already settled")),
            ("no_letter", _("Closed without a letter")),
            ("claims", _("Claims")),
            ("requests", _("Complaints and checks")),
        )
        table = Table(
            "cases",
            _("Cases"),
            source=lambda query, _progress: case_tables.cases(
                cases.listed(self.register, query.view), self.register.when().today
            ),
            empty=_("No cases yet. Record a claim, a complaint or a check."),
            views=views,
            identity=_identity,
        )
        return _ListWithPane(self.desk, table)

    def refresh(self) -> None:
        self.tabs.refresh()

    def reveal(self, target: Case | Bonification | Account | FollowUp) -> None:
        self.tabs.setCurrentIndex(1 if isinstance(target, Case) else 0)
        self.tabs.page().table.reveal(_identity(target), lambda: target.point.ppe)
