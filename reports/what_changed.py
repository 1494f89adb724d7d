"""The part of a correction letter that says what is different from the earlier letter, and why."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from models.results.letters import Figures, Settlement
from models.rules.bonifications import Anchor, Bonification
from models.rules.calendar import day_of
from presentation import json_output
from presentation.formats import day, duration, moment, money, number
from reports import plain_words
from reports.layout import Pages

_SHORT = 240
"""The most characters of reasons that page one has room for."""
_LINE = 100
"""The characters that a line break may cost."""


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
    kept = f"; pozostawiamy Państwu nadpłatę {money(each.waived)}" if each.waived else ""
    if not each.lines:
        return f"po poprawieniu danych wcześniejsza kwota {money(each.granted)} nie przysługuje{kept}"
    grant = each.grants[0]
    changes = list(_times(grant.anchor, each))
    if len(each.grants) > 1 and each.excess and len({one.anchor.start for one in each.grants}) > 1:
        changes = ["przerwy rozliczone wcześniej osobno okazały się jedną przerwą"]
    elif grant.id in settlement.earlier:
        changes += _figures(settlement.earlier[grant.id], Figures.of_json(json_output.bonification(each)))
    return "; ".join([*changes, f"kwota wynosi {money(each.amount)} zamiast {money(each.granted)}{kept}"])


def section(pages: Pages, settlement: Settlement) -> None:
    pages.heading("Co się zmieniło i dlaczego", keep=36)
    for each in settlement.members:
        event = f"{plain_words.title(each)}, {day(each.day)} r."
        pages.paragraph(f"{event}: {_change(each, settlement)}.", size=9, bullet="•")
    pages.paragraph(_reason([settlement]), size=9)


def _reason(settlements: Sequence[Settlement]) -> str:
    reasons = "; ".join(dict.fromkeys(text.rstrip(".") for each in settlements for text in each.reasons))
    return f"Powód korekty: {reasons or 'ponowne obliczenie według aktualnych danych ewidencji'}."


def in_short(settlements: Sequence[Settlement]) -> str:
    """For page one."""
    grants = (grant for settlement in settlements for each in settlement.members for grant in each.grants)
    numbers = list(dict.fromkeys(name for grant in grants for name in grant.letters))
    letters = f"w piśmie nr {numbers[0]}" if len(numbers) == 1 else "we wcześniejszych pismach"
    reason = _reason(settlements)
    sentences = (
        f"Zmieniamy kwotę podaną {letters}.",
        reason if len(reason) + _LINE * reason.count("\n") <= _SHORT else "",
        "W załączniku wyjaśniamy, co się zmieniło.",
    )
    return " ".join(filter(None, sentences))
