"""One point's year: its interruptions, limits and bonifications."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from models.rules.bonifications import Bonification
from models.rules.calendar import year_start
from models.rules.codes import OUTAGE_BASES, Basis
from models.rules.interruptions import Interruption
from models.rules.limits import Excess, yearly_use
from models.rules.records import Contract, Point
from models.store import outages
from services.recording.points import _stored
from services.register import legal_figures
from services.register.register import Register
from services.settlement import dossiers, settling


@dataclass(frozen=True)
class PointYear:
    point: Point
    contract: Contract
    year: int
    interruptions: Sequence[Interruption]
    excesses: Sequence[Excess]
    used: Mapping[Basis, tuple[int, int]]
    """For each limit, the time used and the time allowed. For a single limit, it is the longest interruption."""
    outage_numbers: Mapping[int, str]
    bonifications: Sequence[Bonification]


def year_of(register: Register, contract_id: int, year: int) -> PointYear:
    with register.read() as connection:
        (point, contract), law, when = (
            _stored(connection, contract_id),
            legal_figures.law_in_use(connection),
            register.when(),
        )
        dossier = dossiers.load(connection, [point.id], law, when.now)[0]
        start, end = year_start(year), year_start(year + 1)
        own = [each for each in dossier.interruptions if each.start < end and each.end > start]
        sums, used = yearly_use(own, year, law), {}
        terms = law.terms_on(min(when.today, date(year, 12, 31)))
        for basis in OUTAGE_BASES:
            planned = basis.is_planned
            longest = max((each.length for each in own if each.planned == planned), default=0)
            used[basis] = (longest if basis.is_single else sums[planned], terms.limit(contract, basis))
        over = [each for each in dossier.excesses if each.interruption in own]
        numbers = outages.numbers(connection, {each.outage_id for each in own})
        return PointYear(
            point,
            contract,
            year,
            own,
            over,
            used,
            numbers,
            settling.of_dossiers(connection, [dossier], law, when, year),
        )
