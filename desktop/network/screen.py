"""Sieć: the tree of lines, stations and circuits, with a schematic and the customers of the chosen one."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut

from desktop import tasks, theme
from desktop.desk import Desk
from desktop.letters.offers import Offers
from desktop.network import area_forms
from desktop.network.schematic import Schematic, state_text, tone_of
from desktop.outages import restore
from desktop.widgets import context_menu
from desktop.widgets.basics import Label, MenuButton, button, column, panel, row, scrolled, search_box
from desktop.widgets.branch_tree import BranchItem, BranchTree, caption
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import Table
from models.errors import Progress
from models.paging import Query
from models.results.network import Branch, Level, Supplied
from models.results.shift import OpenOutage
from models.roles import Role
from models.rules.records import Scope, Stage
from presentation import formats
from presentation.listing import Listing
from presentation.tables import outage_tables, point_tables
from resources.i18n import _
from services.dispatch import addresses, network


class _NetworkTree(BranchTree):
    def __init__(self) -> None:
        super().__init__(_("Network"), (_("Area"), _("Points"), _("Without supply")))

    def describe(self, item: BranchItem) -> None:
        branch = item.branch
        for at, text in enumerate((caption(branch), formats.number(branch.points), state_text(branch))):
            item.setText(at, text)
            item.setForeground(at, theme.colour(tone_of(branch)))


class Network(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._scope = Scope()
        self._wanted: Scope | None = None
        self.tree = _NetworkTree()
        self.tree.setMinimumWidth(200)
        self.search = search_box(lambda: self.tree.narrow(self.search.text()), self.tree)
        self.schematic = Schematic()
        self.table = Table(
            "supplied",
            _("Customers"),
            source=self._customers,
            empty=_("No points lie here. They come with their line and station from Delivery points."),
            compact=True,
            identity=lambda key: key.point.id,
        )
        self._loader = tasks.Loader(self, lambda refusal: desk.said.emit(str(refusal)))
        self._make_buttons()
        on_area = (self.log_button, self.restore_button, self.plan_button, self.change, self.more)
        context_menu.offer(self.tree, lambda menu: context_menu.add_buttons(menu, on_area))
        self.table.row_buttons = lambda: [self.change]
        QShortcut(QKeySequence("F7"), self, self.restore_button.click)
        self.tree.currentItemChanged.connect(lambda *_items: self._show_chosen())
        self.tree.itemActivated.connect(lambda *_item: self._act())
        self.schematic.picked.connect(self.reveal)
        self.schematic.activated.connect(self._act)
        self.table.activated.connect(lambda key, _column: desk.go("points", key.contract.customer_id))
        self._drawing = scrolled(column(self.schematic, None))
        steps = row(self.log_button, self.restore_button, self.plan_button, None)
        legend = Label(_("× marks what is without supply, and (!) a customer who depends on it."), "muted")
        detail = panel(column((self._drawing, 1), legend, steps, (self.table, 1)))
        areas = panel(column(self.search, (self.tree, 1)))
        self.arrange(
            _("Network"), split("network", areas, detail, shares=(4000, 7600)), self.add, self.change, self.more
        )
        self.only_for(Role.DISPATCHER, self.log_button, self.restore_button, self.plan_button, self.change, self.add)

    def _make_buttons(self) -> None:
        desk = self.desk
        self.log_button = button(
            _("Log an outage here…"), lambda: desk.go("new_outage", self._scope), primary=True, icon="zap-off"
        )
        self.restore_button = button(f"{_('Restore supply')}… (F7)", self._restore)
        self.plan_button = button(
            _("Plan an outage…"),
            lambda: desk.go("new_outage", Stage(0, None, planned=True, scope=self._scope)),
            icon="calendar-plus",
        )
        self.add = MenuButton(_("Add"), icon="plus")
        self._adding = {
            level: self.add.add(f"{_(title)}…", partial(self._add, level))
            for level, title in area_forms.NEW_TITLES.items()
        }
        self.change = MenuButton(_("Change"), icon="pencil")
        self._for_areas = (
            self.change.add(f"{_('Rename')}…", lambda: area_forms.rename_area(self, desk, self._scope)),
            self.change.add(f"{_('Merge')}…", self._merge),
            self.change.add(_("Remove…"), lambda: area_forms.remove_area(self, desk, self._scope)),
        )
        self.change.add(_("Move the selected points…"), lambda: self._move(self.table.selected()))
        self.change.add(_("Move all its points…"), self._move_all)
        self.more = MenuButton(_("More"))
        self.more.add(_("Outages here"), lambda: desk.go("outages", self._scope))
        self._offers = Offers(self, desk, Scope)
        self._offers.add_to(self.more)

    def _customers(self, _query: Query, _progress: Progress) -> Listing:
        found = addresses.on_area(self.register, self._scope)
        return point_tables.supplied(_("Customers"), found, since=_("Without supply since"), until=_("Expected return"))

    def refresh(self) -> None:
        self._loader.load(lambda _progress: network.tree(self.register), self._present)

    def _present(self, root: Branch) -> None:
        is_first = not self.tree.root.children
        wanted = self._wanted or (root.children[0].scope if is_first and root.children else self._scope)
        self._wanted = None
        self.tree.present(root)
        self.tree.choose(wanted)
        self._show_chosen()
        self.table.refresh()

    def reveal(self, target: Scope) -> None:
        self._wanted = target if self._loader.task else None
        self.search.clear()
        self.tree.choose(target)

    def _line_of(self, scope: Scope) -> Branch:
        """The whole network stands for the line of stations that have none."""
        root = self.tree.root
        lines = (each for each in root.children if each.scope.line)
        return next((line for line in lines if any(each.scope == scope for each in line.walk())), root)

    def _show_chosen(self) -> None:
        branch = self.tree.current_branch() or self.tree.root
        scope = branch.scope
        self.schematic.present(self._line_of(scope), scope)
        self._offers.present(scope)
        for each in (self.log_button, self.plan_button):
            each.setEnabled(any(scope) and bool(branch.points))
        self.restore_button.setEnabled(any(scope) and bool(branch.off) and self.desk.can(Role.DISPATCHER))
        self._adding[Level.CIRCUIT].setEnabled(bool(scope.station))
        for action in self._for_areas:
            action.setEnabled(any(scope))
        if scope != self._scope:
            self._scope = scope
            self.table.refresh(fresh=True)

    def _act(self) -> None:
        branch = self.tree.current_branch()
        if branch and self.desk.can(Role.DISPATCHER):
            (self.restore_button if branch.off == branch.points else self.log_button).click()

    def _restore(self) -> None:
        scope = self._scope

        def choose(found: Sequence[OpenOutage]) -> None:
            if len(found) == 1:
                restore.restore_supply(self, self.desk, found[0].outage.id, scope)
                return
            menu = context_menu.new_menu(self)
            for each in found[:30]:
                text = f"{each.outage.number} {outage_tables.open_areas(each)}".replace("&", "&&")
                menu.addAction(text, partial(restore.restore_supply, self, self.desk, each.outage.id, scope))
            menu.popup(self.restore_button.mapToGlobal(self.restore_button.rect().bottomLeft()))

        tasks.busy(self, lambda _progress: network.outages_on(self.register, scope), choose)

    def _add(self, level: Level) -> None:
        above = {Level.STATION: self._line_of(self._scope).scope, Level.CIRCUIT: Scope(station=self._scope.station)}
        area_forms.add_area(self, self.desk, level, above.get(level, Scope()))

    def _merge(self) -> None:
        if branch := self.tree.current_branch():
            area_forms.merge_area(self, self.desk, branch)

    def _move(self, chosen: Sequence[Supplied]) -> None:
        if chosen:
            area_forms.move_points(self, self.desk, [each.point.id for each in chosen])

    def _move_all(self) -> None:
        scope = self._scope
        tasks.busy(self, lambda _progress: addresses.on_area(self.register, scope), self._move)
