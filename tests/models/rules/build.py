from dataclasses import replace
from datetime import date
from decimal import Decimal

from models import law_files
from models.rules.calendar import day_of
from models.rules.entitlements import Dossier
from models.rules.interruptions import derive
from models.rules.limits import excesses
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


def owed(stages=(), contract=LOW, readings=(), figures=None, now=NOW, **facts):
    figures, contracts = figures or law(), [contract]
    cuts = derive(stages, contracts, figures, now)
    dossier = Dossier(Point("1", id=1), contracts, stages, cuts, excesses(cuts, contracts, figures), **facts)

    def between(start, end):
        return [each for each in readings if each.start < end and each.end > start]

    return bonifications_of(accounts(dossier, between, figures, now, day_of(now)), day_of(now), lambda _day: True)
