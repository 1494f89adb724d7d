"""The tree of lines, stations and circuits, with a schematic and the customers of the chosen one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import starmap

from PySide6.QtWidgets import QWidget

from desktop import commands, tasks, theme
from desktop.desk import Desk, Section
from desktop.letters.offers import offers
from desktop.network.schematic import Schematic, state_text, tone_of
from desktop.outages import restore
from desktop.widgets import actions
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Label, column, panel, row, scrolled, search_box
from desktop.widgets.branch_tree import BranchItem, BranchTree, caption
from desktop.widgets.form_dialog import ChangeChooser, FilledForm, FormDialog, ask_for_reason
from desktop.widgets.place_inputs import complete, complete_network
from desktop.widgets.questions import busy
from desktop.widgets.screen import split
from desktop.widgets.table import Table
from models.errors import Progress
from models.results.outages import OpenOutage
from models.results.points import Area, Branch, Level, Supplied
from models.roles import Role
from models.rules.records import Scope
from models.searching import Query
from presentation import formats, labels
from presentation.listing import Listing
from presentation.tables import outage_tables, point_tables
from resources.i18n import N_, _, n_
from services.dispatch import addresses, network
from services.dispatch.network import LOCATION_FIELDS, NAME

NEW_TITLES = {Level.LINE: N_("New line"), Level.STATION: N_("New station"), Level.CIRCUIT: N_("New circuit")}


def _show(desk: Desk, scope: Scope) -> None:
    desk.done()
    desk.go(Section.NETWORK, scope)


def add_area(parent: QWidget, desk: Desk, level: Level, on: Scope) -> None:
    """`on` is a station's line or a circuit's station."""
    FormDialog(
        parent,
        title=_(NEW_TITLES[level]),
        groups=[[NAME]],
        save=lambda entry: network.add_area(desk.register, level, entry.texts["name"], on.station or on.line),
        saved=lambda scope: _show(desk, scope),
        intro=labels.scope(on) if any(on) else "",
    ).open()


def rename_area(parent: QWidget, desk: Desk, scope: Scope) -> None:
    FormDialog(
        parent,
        title=_("Rename"),
        groups=[[NAME]],
        save=lambda entry: network.rename_area(desk.register, scope, entry.texts["name"], entry.reason),
        saved=lambda renamed: _show(desk, renamed),
        values={"name": getattr(scope, Level.of(scope))},
        intro=f"{labels.scope(scope)}\n"
        + _("The name changes in past outages too. Files that use the former one are still understood."),
    ).open()


def merge_area(parent: QWidget, desk: Desk, branch: Branch) -> None:
    scope = branch.scope
    intro = n_(
        "{area} is a double of another. Its {count} point and its outages go to that one, and its name goes. "
        "This cannot be undone.",
        "{area} is a double of another. Its {count} points and its outages go to that one, and its name goes."
        " This cannot be undone.",
        branch.points,
        area=labels.scope(scope),
    )
    dialog = FormDialog(
        parent,
        title=_("Merge"),
        groups=[[replace(NAME, label=N_("Merge into"))]],
        save=lambda entry: network.merge_areas(desk.register, scope, entry.texts["name"], entry.reason),
        saved=lambda kept: _show(desk, kept),
        intro=intro,
        action=_("Merge"),
        needs_reason=True,
    )
    dialog.save_button.setDefault(False)

    def offer(records: Sequence[Area]) -> None:
        alike = (area for area in records if area.level == Level.of(scope) and area.scope != scope)
        complete(
            dialog.editor("name"), [area.name for area in alike if not scope.circuit or area.parent == scope.station]
        )

    tasks.Loader(dialog, dialog.notice.say).load(lambda _progress: network.records(desk.register), offer)
    dialog.open()


def remove_area(parent: QWidget, desk: Desk, scope: Scope) -> None:
    ask_for_reason(
        parent,
        title=_("Remove from the network"),
        intro=_("Remove {area} from the network?", area=labels.scope(scope)),
        action=_("Remove"),
        work=lambda entry: network.remove_area(desk.register, scope, entry.reason),
        saved=lambda _none: desk.done(),
    )


def move_points(parent: QWidget, desk: Desk, point_ids: Sequence[int]) -> None:
    register = desk.register

    def save(entry: FilledForm) -> int:
        return network.move_points(register, point_ids, entry.texts, entry.since, entry.reason)

    dialog = FormDialog(
        parent,
        title=_("Move points"),
        groups=[LOCATION_FIELDS],
        save=save,
        saved=lambda count: desk.done(n_("Moved {count} point.", "Moved {count} points.", count)),
        intro=_(
            "An empty field stays as it is, but a station brings its line. Outages already logged keep their points."
        ),
        action=n_("Move {count} point", "Move {count} points", len(point_ids)),
        ask_reason=True,
        chooser=ChangeChooser(register.when().today),
    )
    complete_network(dialog, register, dialog.forms[0].editors)
    dialog.open()


class _NetworkTree(BranchTree):
    def __init__(self) -> None:
        super().__init__(_("Network"), (_("Area"), _("Points"), _("Without supply")))

    def describe(self, item: BranchItem) -> None:
        branch = item.branch
        for at, text in enumerate((caption(branch), formats.number(branch.points), state_text(branch))):
            item.setText(at, text)
            item.setForeground(at, theme.colour(tone_of(branch)))


class AreasPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk, self.register = desk, desk.register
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
        actions.offer_context_menu(self.tree, lambda menu: actions.add_buttons(menu, on_area))
        self.table.row_buttons = lambda: [self.change]
        self.tree.currentItemChanged.connect(lambda *_items: self._show_chosen())
        self.tree.itemActivated.connect(lambda *_item: self._act())
        self.schematic.picked.connect(self.reveal)
        self.schematic.activated.connect(self._act)
        self.table.activated.connect(lambda key, _column: desk.go(Section.POINTS, key.contract.customer_id))
        self._drawing = scrolled(column(self.schematic, None))
        steps = row(self.log_button, self.restore_button, self.plan_button, None)
        tools = row((self.search, 1), self.add, self.change, self.more)
        legend = Label(_("× marks what is without supply, and (!) a customer who depends on it."), "muted")
        detail = panel(column((self._drawing, 1), legend, steps, (self.table, 1)))
        self.setLayout(column(tools, (split("network", self.tree, detail, shares=(4000, 7600)), 1)))

    def _make_buttons(self) -> None:
        desk, dispatcher = self.desk, Role.DISPATCHER

        def has_points(scope: Scope) -> bool:
            return any(scope) and bool(self._branch.points)

        def adding(level: Level, title: str) -> Action[Scope]:
            return Action(
                f"{_(title)}…",
                partial(self._add, level),
                dispatcher,
                lambda scope: level != Level.CIRCUIT or scope.station,
            )

        self._controls = controls = Controls(desk, self._scope)
        log: Action[Scope] = Action(
            _("Log an outage here…"),
            partial(commands.open_outage_form, desk),
            dispatcher,
            has_points,
            primary=True,
            icon="zap-off",
        )
        plan: Action[Scope] = Action(
            _("Plan an outage…"),
            partial(commands.open_outage_form, desk, planned=True),
            dispatcher,
            has_points,
            icon="calendar-plus",
        )
        restoring = Action(
            f"{_('Restore supply')}…",
            self._restore,
            dispatcher,
            lambda scope: any(scope) and self._branch.off,
            key="F7",
        )
        self.log_button, self.restore_button, self.plan_button = controls.buttons(log, restoring, plan)
        controls.bind_keys(self, restoring)
        self.add = controls.menu(_("Add"), *starmap(adding, NEW_TITLES.items()), icon="plus")
        self.change = controls.menu(
            _("Change"),
            Action(f"{_('Rename')}…", partial(rename_area, self, desk), dispatcher, any),
            Action(f"{_('Merge')}…", lambda _scope: merge_area(self, desk, self._branch), dispatcher, any),
            Action(_("Remove…"), partial(remove_area, self, desk), dispatcher, any),
            Action(_("Move the selected points…"), lambda _scope: self._move(self.table.selected()), dispatcher),
            Action(_("Move all its points…"), self._move_all, dispatcher),
            icon="pencil",
        )
        outages: Action[Scope] = Action(_("Outages here"), partial(desk.go, Section.OUTAGES))
        self.more = controls.menu(_("More"), outages, *offers(self, desk, Scope))

    @property
    def _branch(self) -> Branch:
        return self.tree.current_branch() or self.tree.root

    def _customers(self, _query: Query, _progress: Progress) -> Listing:
        supplied = addresses.on_area(self.register, self._scope)
        return point_tables.supplied(
            _("Customers"), supplied, since=_("Without supply since"), until=_("Expected return")
        )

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
        lines = (branch for branch in root.children if branch.scope.line)
        return next((line for line in lines if any(branch.scope == scope for branch in line.walk())), root)

    def _show_chosen(self) -> None:
        scope = self._branch.scope
        self.schematic.present(self._line_of(scope), scope)
        self._controls.present(scope)
        if scope != self._scope:
            self._scope = scope
            self.table.refresh(fresh=True)

    def _act(self) -> None:
        (self.restore_button if self._branch.off == self._branch.points else self.log_button).click()

    def _restore(self, scope: Scope) -> None:
        def choose(running: Sequence[OpenOutage]) -> None:
            if len(running) == 1:
                restore.restore_supply(self, self.desk, running[0].outage.id, scope)
                return
            menu = actions.new_menu(self)
            for open_outage in running[:30]:
                text = f"{open_outage.outage.number} {outage_tables.open_areas(open_outage)}".replace("&", "&&")
                menu.addAction(text, partial(restore.restore_supply, self, self.desk, open_outage.outage.id, scope))
            menu.popup(self.restore_button.mapToGlobal(self.restore_button.rect().bottomLeft()))

        busy(self, lambda _progress: network.outages_on(self.register, scope), choose)

    def _add(self, level: Level, scope: Scope) -> None:
        above = {Level.STATION: self._line_of(scope).scope, Level.CIRCUIT: Scope(station=scope.station)}
        add_area(self, self.desk, level, above.get(level, Scope()))

    def _move(self, chosen: Sequence[Supplied]) -> None:
        if chosen:
            move_points(self, self.desk, [supplied.point.id for supplied in chosen])

    def _move_all(self, scope: Scope) -> None:
        busy(self, lambda _progress: addresses.on_area(self.register, scope), self._move)
