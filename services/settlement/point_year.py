"""One point's year: its interruptions, limits and bonifications."""

from collections.abc import Sequence
from datetime import date

from models.results.points import LimitUse, PointYear, YearInterruption
from models.rules.accounts import Account
from models.rules.calendar import year_start
from models.rules.codes import OUTAGE_BASES, Basis
from models.rules.contracts import nearest_contract, of_customer
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.limits import yearly_use
from models.rules.records import Contract
from models.store import outages
from services.recording.stored_timelines import of_customer_id
from services.register import legal_figures
from services.register.register import Register
from services.settlement import dossiers, settling


def _limits_used(own: Sequence[Interruption], contract: Contract, day: date, law: Law) -> dict[Basis, LimitUse]:
    sums = yearly_use(own, day.year)
    found = {}
    for basis in OUTAGE_BASES:
        longest = max((each.length for each in own if each.planned == basis.is_planned), default=0)
        used = longest if basis.is_single else sums[basis.is_planned]
        found[basis] = LimitUse(used, law.terms_on(day).limit(contract, basis))
    return found


def year_of(register: Register, customer_id: int, year: int) -> PointYear:
    when = register.when()
    with register.read() as connection:
        timeline, contract = of_customer_id(connection, customer_id)
        point = timeline.point
        law = legal_figures.law_in_use(connection)
        dossier = dossiers.load(connection, [point.id], law, when.now)[0]
        own = [
            each for each in dossier.interruptions if each.start < year_start(year + 1) and each.end > year_start(year)
        ]
        numbers = outages.numbers(connection, {each.outage_id for each in own})
        accounts = settling.accounts_of_dossiers(connection, [dossier], law, when)
    interruptions = [
        YearInterruption(
            each,
            duration_class=law.terms_at(each.start).classify(each.length),
            excess=sum(over.length for over in dossier.excesses if over.interruption == each),
            outage_number=numbers[each.outage_id],
            in_yearly_sum=each.in_yearly_sum,
        )
        for each in own
    ]
    day = when.today if when.today.year == year else date(year, 12, 31)
    terms = nearest_contract(of_customer(dossier.contracts, customer_id), day)
    return PointYear(
        point=point,
        contract=contract,
        year=year,
        interruptions=interruptions,
        limits=_limits_used(own, terms, day, law),
        bonifications=settling.bonifications(accounts, when.today, year),
        account=next((each for each in accounts if each.customer_id == customer_id), Account(point, contract, ())),
        periods=timeline.periods(),
    )
