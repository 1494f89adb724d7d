"""The part of a correction letter that says what is different from the earlier letter, and why."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from models.results.letters import Figures, Settlement
from models.rules.bonifications import Anchor, Bonification, total
from models.rules.calendar import day_of
from presentation import json_output, labels
from presentation.formats import day, duration, moment, money, number
from reports.layout import Pages


def _prices(prices: Iterable[Decimal]) -> str:
    return " i ".join(number(each, 2) for each in prices) + " zł/MWh"


def _times(earlier: Anchor, each: Bonification) -> Iterator[str]:
    now = each.anchor
    if earlier.source_id == 0:  # It was granted outside this register, which knows only its day.
        return
    if each.excess and (earlier.start, earlier.end) != (now.start, now.end):
        yield (
            f"przerwa trwała od {moment(now.start)} do {moment(now.end)}, "
            f"a nie od {moment(earlier.start)} do {moment(earlier.end)}"
        )
    elif day_of(earlier.start) != each.day:
        yield f"dniem zdarzenia jest {day(each.day)}, a nie {day(day_of(earlier.start))}"


def _figures(then: Figures, now: Figures) -> Iterator[str]:
    if then.excess and now.excess and then.excess != now.excess:
        yield f"przekroczenie wynosi {duration(now.excess)} zamiast {duration(then.excess)}"
    if then.energy_kwh is not None and now.energy_kwh is not None and then.energy_kwh != now.energy_kwh:
        yield f"ilość energii to {number(now.energy_kwh, 0)} kWh zamiast {number(then.energy_kwh, 0)} kWh"
    if then.prices and now.prices and then.prices != now.prices:
        yield f"cena to {_prices(now.prices)} zamiast {_prices(then.prices)}"
    if then.wage and now.wage and then.wage != now.wage:
        yield f"przeciętne wynagrodzenie to {money(now.wage)} zamiast {money(then.wage)}"
    if then.days and now.days and then.days != now.days:
        yield f"liczba dni zwłoki to {now.days} zamiast {then.days}"


def _change(each: Bonification, settlement: Settlement) -> str:
    if not each.grants:
        return f"przysługuje {money(each.amount)}, czego wcześniejsze pisma nie obejmowały"
    if not each.lines:
        return f"po poprawieniu danych wcześniejsza kwota {money(each.granted)} nie przysługuje"
    grant = each.grants[0]
    changes = list(_times(grant.anchor, each))
    if len(each.grants) > 1 and each.excess and len({one.anchor.start for one in each.grants}) > 1:
        changes = ["przerwy rozliczone wcześniej osobno okazały się jedną przerwą"]
    elif grant.id in settlement.earlier:
        changes += _figures(settlement.earlier[grant.id], Figures.of_json(json_output.bonification(each)))
    if (waived := total(one.waived for one in each.grants)) > 0:
        changes.append(f"do wcześniejszej kwoty nie wliczamy pozostawionej Państwu nadpłaty {money(waived)}")
    return "; ".join([*changes, f"kwota wynosi {money(each.amount)} zamiast {money(each.granted)}"])


def section(pages: Pages, settlement: Settlement) -> None:
    pages.heading("Co się zmieniło i dlaczego", keep=36)
    for each in settlement.members:
        event = f"{labels.basis(each.basis).capitalize()}, {day(each.day)}"
        pages.paragraph(f"{event}: {_change(each, settlement)}.", size=9, bullet="•")
    reasons = "; ".join(each.rstrip(".") for each in settlement.reasons)
    pages.paragraph(f"Powód korekty: {reasons or 'ponowne obliczenie według aktualnych danych ewidencji'}.", size=9)
