from dataclasses import replace
from datetime import date
from decimal import Decimal

import numpy as np

from models import law_files
from models.rules import interruptions, limits
from models.rules.calendar import HOUR, day_of
from models.rules.columns import ABSENT, FIRST_DAY, LAST_DAY, Contracts, Feeds, Links, Log, Stages, ints
from models.rules.entitlements import Dossier
from models.rules.records import Contract, Point, Price, Settings, Stage, Tariff, Wage
from models.rules.settlement import accounts, bonifications_of
from tests.helpers import at

NOW = at("2027-06-01 12:00")
LOW = Contract(1, "Odbiorca", "nN", "V", annual_kwh=Decimal(8760), id=1)
HIGHER = LOW._replace(voltage="SN", connection_group="III")


def law(**settings):
    return replace(
        law_files.shipped().law,
        prices=(Price(date(2019, 1, 1), date(2027, 12, 31), Decimal(500)),),
        tariffs=(Tariff(date(2025, 1, 1), date(2025, 12, 31), date(2024, 12, 16), Decimal(10)),),
        wages={2023: Wage(2023, Decimal("7155.48")), 2026: Wage(2026, Decimal(10000))},
        settings=Settings(**settings),
    )


def stage(start, end, planned=False, **more):
    return Stage(at(start), end and at(end), planned, **more)


def log_of(stages, contract):
    """Of one point."""
    stages = [stage for stage in stages if not stage.exclusion]

    def own(*hours):
        return ints([[ABSENT if limit is None else int(limit * HOUR) for limit in hours]])

    contracts = Contracts(
        point=ints([1]),
        first_day=ints([contract.first_day.toordinal() if contract.first_day else FIRST_DAY]),
        last_day=ints([contract.last_day.toordinal() if contract.last_day else LAST_DAY]),
        id=ints([contract.id]),
        low=np.array([contract.low]),
        end_customer=np.array([contract.end_customer]),
        group=ints([0]),
        annual_use=ints([ABSENT]),
        single_limits=own(contract.single_unplanned, contract.single_planned),
        yearly_limits=own(contract.yearly_unplanned, contract.yearly_planned),
    )
    links = Links(ints([1] * len(stages)), np.arange(len(stages)))
    return Log(Stages.of(stages), links, contracts, Feeds(*[ints([])] * 4), [contract.connection_group])


def derive(stages, contract, figures, now):
    """One point's interruptions and excesses, and its unannounced stages."""
    log = log_of(stages, contract)
    spans = interruptions.stage_spans(log, figures, now)
    derived = interruptions.derive(spans, log, figures)
    cuts = derived.records(log)
    over = limits.excess_records(derived, cuts, {contract.id: contract}, log, figures).get(1, [])
    counted = [stage for stage in stages if not stage.exclusion]
    return cuts, over, [counted[row] for row in spans.stage[spans.marked(interruptions.UNANNOUNCED)]]


def owed(stages=(), contract=LOW, readings=(), figures=None, now=NOW, **facts):
    figures = figures or law()
    dossier = Dossier(Point("1", id=1), [contract], stages, *derive(stages, contract, figures, now), **facts)

    def between(start, end):
        return [each for each in readings if each.start < end and each.end > start]

    return bonifications_of(accounts(dossier, between, figures, now, day_of(now)), day_of(now), lambda _day: True)
