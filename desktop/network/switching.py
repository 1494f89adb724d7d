"""The diagram with what is chosen on it, and what needs the dispatcher's eye."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QHeaderView, QStackedLayout, QWidget

from desktop import commands, tasks
from desktop.desk import Desk, Section
from desktop.network.connections import edit_edge, new_edge
from desktop.network.diagram import DiagramView, Part
from desktop.network.operating import OperateDialog, describe
from desktop.network.sheets import SheetDialog
from desktop.widgets.actions import Action, Controls, desk_buttons
from desktop.widgets.basics import Label, button, column, panel, row, search_box
from desktop.widgets.questions import busy
from desktop.widgets.screen import section, split
from desktop.widgets.table import Table
from models.results.network import Diagram, Load, Sheet, Step, Suspect, SwitchState
from models.results.outages import OpenOutage
from models.results.points import Place
from models.roles import Role
from models.rules.records import Edge, Outage
from presentation import labels
from presentation.tables import network_tables
from resources.i18n import _, n_
from services.dispatch import diagram
from services.switching import editing


class Chosen(NamedTuple):
    """A connection, or else a node."""

    edge: Edge | None = None
    is_closed: bool = False
    node: str = ""
    is_dark: bool = False
    load: Load = Load()


def _start_from_areas(desk: Desk) -> None:
    busy(desk.window, lambda _progress: editing.start_from_areas(desk.register), lambda _none: desk.done())


def _about(chosen: Chosen) -> str:
    if edge := chosen.edge:
        ends = f"{edge.from_node or _('(source)')} – {edge.to_node}"
        if not edge.switch:
            return f"{ends}\n{_('It has no switch.')}"
        state, normal = labels.switch_state(chosen.is_closed), labels.switch_state(not edge.normally_open)
        return f"{ends}\n" + _("Now {state}; normally {normal}.", state=state, normal=normal)
    load = chosen.load
    lines = [_("Without supply") if chosen.is_dark else _("The network feeds it.")]
    if load.points:
        lines.append(n_("{count} point", "{count} points", load.points))
    if load.off and not chosen.is_dark:
        lines.append(n_("{count} is off in a logged outage.", "{count} are off in a logged outage.", load.off))
    if load.calls:
        lines.append(n_("{count} open call", "{count} open calls", load.calls))
    return "\n".join(lines)


class SwitchingPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._wanted = ""
        self.view = DiagramView()
        self.search = search_box(lambda: self._find(self.search.text()), self.view)
        self.search.setPlaceholderText(_("A switch or station (Ctrl+F)"))
        self._name, self._about = Label("", "heading"), Label()
        self.findings = Table(
            "",
            _("Needs attention"),
            source=lambda *_asked: network_tables.findings(self.view.shown, desk.register.clock()),
            empty=_("Every switch is in its normal state."),
            compact=True,
        )
        self.findings.put_heading(_("Needs attention"), most_columns=1)
        self.findings.view.setWordWrap(True)
        self.findings.view.horizontalHeader().hide()
        self.findings.view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.findings.view.clicked.connect(lambda _index: self._point_at(self.findings.current()))
        self.findings.activated.connect(lambda finding, _column: self._attend_to(finding))
        self._loader = tasks.Loader(self, lambda refusal: desk.said.emit(str(refusal)))
        self._controls: Controls[Chosen] = Controls(desk)
        self._pages = QStackedLayout(self)
        for page in (self._workspace(), self._invitation()):
            self._pages.addWidget(page)
        self.view.chosen.connect(self._show_chosen)

    def _workspace(self) -> QWidget:
        desk, dispatcher = self.desk, Role.DISPATCHER
        operate: Action[Chosen] = Action(
            self._operate_caption,
            self._operate,
            dispatcher,
            lambda chosen: chosen.edge and chosen.edge.switch,
            hides=True,
            primary=True,
            icon="zap",
        )
        isolate: Action[Chosen] = Action(
            _("Isolate it and feed the rest…"), self._isolate, dispatcher, lambda chosen: chosen.node, hides=True
        )
        customers: Action[Chosen] = Action(
            _("Its customers"),
            lambda chosen: desk.go(Section.NETWORK, chosen.load.scope),
            applies=lambda chosen: chosen.load.points,
            hides=True,
        )
        edit: Action[Chosen] = Action(
            _("Edit the connection…"),
            lambda chosen: edit_edge(self, desk, chosen.edge),
            dispatcher,
            lambda chosen: chosen.edge,
            hides=True,
        )
        branch: Action[Chosen] = Action(
            _("New connection…"),
            lambda chosen: edit_edge(self, desk, None, {"from_node": chosen.node}),
            dispatcher,
            lambda chosen: chosen.node,
            hides=True,
        )
        buttons = self._controls.buttons(operate, isolate, customers, edit, branch)
        self.view.activated.connect(lambda: self._controls.run(operate))
        zooms = (
            button("", lambda: self.view.zoom_by(1.3), quiet=True, icon="zoom-in"),
            button("", lambda: self.view.zoom_by(1 / 1.3), quiet=True, icon="zoom-out"),
            button("", self.view.fit, quiet=True, icon="maximize"),
        )
        for control, name in zip(zooms, (_("Zoom in"), _("Zoom out"), _("The whole network")), strict=True):
            control.setAccessibleName(name)
            control.setToolTip(name)
        legend = _(
            "Full square: closed. Empty, with a stroke: open. Ringed: not normal. Dashed or crossed: no supply. "
            "G: spare source. →: goes on elsewhere."
        )
        drawing = panel(column(row((self.search, 1), *zooms), (self.view, 1), Label(legend, "muted")))
        side = panel(column(self._name, self._about, *buttons, (self.findings, 1)))
        return split("diagram", drawing, side, shares=(8800, 2800))

    def _invitation(self) -> QWidget:
        about = _(
            "With the network's switches in the register, you record operations and the outages follow from them. "
            "Import it, or start from the register's lines and stations and add switches as you need them."
        )
        start: Action[Desk] = Action(
            _("Start from the lines and stations"), _start_from_areas, Role.DISPATCHER, primary=True
        )
        ways = desk_buttons(self.desk, start, commands.importing("network", Role.DISPATCHER), new_edge(self))
        return panel(column(section(_("The register has no network yet"), about, row(*ways, None)), None))

    def refresh(self) -> None:
        self._loader.load(lambda _progress: diagram.present(self.desk.register), self._present)

    def _present(self, shown: Diagram) -> None:
        self._pages.setCurrentIndex(0 if shown.edges else 1)
        self.view.present(shown)
        self._find(self._wanted)
        self._wanted = ""
        self._show_chosen()
        self.findings.refresh()

    def reveal(self, name: str) -> None:
        self._wanted = name if self._loader.task else ""
        self._find(name)
        self.view.setFocus()

    def _find(self, name: str) -> None:
        if parts := self.view.matches(name):
            self.view.choose(parts[0], centred=True)
        elif name.strip():  # Enter must not operate what was chosen before.
            self.view.part = None
            self.view.update()
            self._show_chosen()

    def _chosen(self, part: Part) -> Chosen:
        shown = self.view.shown
        spot = shown.spots[part.spot]
        if part.is_edge and spot.edge is not None:
            return Chosen(shown.edges[spot.edge], spot.edge in shown.closed)
        return Chosen(
            node=shown.names[spot.node], is_dark=spot.node in shown.dark, load=shown.loads.get(spot.node, Load())
        )

    def _show_chosen(self) -> None:
        chosen = self._chosen(self.view.part) if self.view.part else None
        self._controls.present(chosen)
        self._name.setText(self.view.name_of(self.view.part) or (_("(source)") if chosen and not chosen.edge else ""))
        self._about.setText(_about(chosen) if chosen else _("Click a switch or a station, or type its name."))

    def _operate_caption(self) -> str:
        chosen = self._controls.subject
        switch = chosen.edge.switch if chosen and chosen.edge else ""
        return f"{network_tables.order(switch, not (chosen and chosen.is_closed))}…".replace("&", "&&")

    def _operate(self, chosen: Chosen) -> None:
        if chosen.edge:
            OperateDialog(self, self.desk, chosen.edge.switch, not chosen.is_closed).open()

    def _isolate(self, chosen: Chosen) -> None:
        def propose(steps: Sequence[Step]) -> None:
            sheet = Sheet(_("Isolating {node}", node=chosen.node) if chosen.is_dark else "", planned=not chosen.is_dark)
            SheetDialog(self, self.desk, sheet, steps).open()

        busy(self, lambda _progress: diagram.isolation(self.desk.register, chosen.node), propose)

    def _point_at(self, finding: object) -> None:
        match finding:
            case Suspect(switch=name) | SwitchState(name=name):
                self._find(name)
            case Outage() | OpenOutage():
                self._find(finding.stages[0].scope.station)

    def _attend_to(self, finding: object) -> None:
        self._point_at(finding)
        match finding if self.desk.can(Role.DISPATCHER) else None:
            case Suspect(switch=switch, first_call=at):
                OperateDialog(self, self.desk, switch, False, at=at).open()
            case SwitchState(name=switch, closed=is_closed):
                OperateDialog(self, self.desk, switch, not is_closed).open()
            case OpenOutage(outage=outage):
                self.desk.go(Section.OUTAGES, outage.id)
            case Outage() as outage:
                describe(self, self.desk, outage)
            case Place(scope=scope) if scope.station:
                edit_edge(self, self.desk, None, {"to_node": scope.station})
