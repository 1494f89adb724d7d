"""The network as it stands, what an operation would do, and switching sheets."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import Annotated, NamedTuple

from models.results.calls import CallEntry
from models.results.outages import Forecast, Note, OpenOutage, StageVerdict
from models.results.points import NamedPoint, Place
from models.results.shift import ShiftHandover
from models.rules.declaring import DISPATCHER, Column, Holds, Id, Instant, Is, OutageId, Stored
from models.rules.records import Edge, Operation, Outage, Scope


class SwitchState(NamedTuple):
    name: str
    closed: bool
    since: int | None = None


class Reach(NamedTuple):
    """The points on some nodes whose contracts are running."""

    areas: Sequence[Place] = ()
    dependent: Sequence[NamedPoint] = ()
    point_ids: frozenset[int] = frozenset()


class SupplyState(NamedTuple):
    off: Sequence[NamedPoint]
    abnormal: Sequence[SwitchState]


@Stored("switching_sheet", Holds.OUTAGES | Holds.NO_FIGURES, edited_by=DISPATCHER)
class Sheet(NamedTuple):
    title: str
    planned: bool = True
    outage_id: OutageId | None = None
    id: Id = 0


class OpenWork(NamedTuple):
    entry: OpenOutage
    notes: Sequence[Note]
    """The latest first."""


class Cautions(NamedTuple):
    """What stands open on the places that a closing makes live, or feeds through."""

    hazards: Sequence[CallEntry] = ()
    work: Sequence[OpenWork] = ()
    handover: ShiftHandover | None = None
    """The last one, if its remarks name the switch."""


class Consequence(NamedTuple):
    """Of one operation, before it is recorded."""

    switch: str
    closed: bool
    is_repeat: bool
    closes_ring: bool
    reach: Reach
    """Who loses or regains supply."""
    outages: Sequence[Outage] = ()
    """Those that an opening may belong to."""
    likely: Outage | None = None
    """The one that has planned, or has already logged, this very place."""
    nodes: frozenset[str] = frozenset()
    """The keys of those that lose or regain supply."""
    isolated_by: Sequence[Sheet] = ()
    """The sheets whose isolated section it would make live."""
    cautions: Cautions = Cautions()


class Suspect(NamedTuple):
    """A switch whose opening would explain some calls."""

    switch: str
    calls: int
    of_calls: int
    first_call: int
    nodes: int
    """How many nodes those calls came from."""
    points: int
    """How many it would cut off."""


class SpotKind(Enum):
    NODE = auto()
    SOURCE = auto()
    TIE = auto()
    """It stands for a node that is drawn elsewhere."""


class Spot(NamedTuple):
    """A place in the diagram, with the edge that leads to it from its parent."""

    kind: SpotKind
    node: int
    column: int
    row: int
    edge: int | None = None
    parent: int | None = None


class Load(NamedTuple):
    """The points that hang on a node. Those that are `off` include typed outages."""

    scope: Scope = Scope()
    points: int = 0
    off: int = 0
    dependent: int = 0
    calls: int = 0


class Diagram(NamedTuple):
    edges: Sequence[Edge] = ()
    names: Sequence[str] = ()
    spots: Sequence[Spot] = ()
    closed: frozenset[int] = frozenset()
    dark: frozenset[int] = frozenset()
    loads: Mapping[int, Load] = {}
    abnormal: Sequence[SwitchState] = ()
    suspects: Sequence[Suspect] = ()
    unconnected: Sequence[Place] = ()
    """Stations that the network lacks or never feeds. An empty scope stands for the points that have no station."""
    undescribed: Sequence[Outage] = ()
    """Recent switched outages that have no cause."""
    unconfirmed: Sequence[OpenOutage] = ()
    """Those whose points are off by the plan alone, and so are drawn with supply."""


@Stored("switching_step", Holds.OUTAGES | Holds.NO_FIGURES, edited_by=DISPATCHER)
class Step(NamedTuple):
    at: Instant
    switch: str
    closed: bool
    note: str = ""
    sheet_id: Annotated[int, Is.INDEXED, Column(refers_to="switching_sheet")] = 0
    operation_id: Annotated[int, Column(refers_to="operation")] | None = None
    id: Id = 0


class StepResult(NamedTuple):
    step: Step
    done: Operation | None
    reach: Reach
    """Who loses or regains supply by it."""
    off: int
    """How many points are off after it, of those that the sheet cuts off or finds dark beside its switches."""
    is_repeat: bool
    closes_ring: bool = False
    cautions: Cautions = Cautions()


class SheetDetail(NamedTuple):
    sheet: Sheet
    steps: Sequence[StepResult]
    outage: Outage | None
    forecast: Forecast
    notices: Sequence[StageVerdict]
    left_abnormal: Sequence[str]
    """All switches that are out of their normal state after it, its own first."""
    differs: bool = False
    """Whether its outage is planned for other places or times than its steps now give."""
    is_too_late: bool = False
    """Whether the last day for a notice has passed, and nobody is off yet."""
    left_off: Reach = Reach()
    """After its last step."""

    @property
    def next_step(self) -> Step | None:
        return next((result.step for result in self.steps if not result.done), None)


class SheetEntry(NamedTuple):
    sheet: Sheet
    start: int
    steps: int
    done: int
    number: str
