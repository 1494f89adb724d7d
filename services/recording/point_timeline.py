"""One point's contracts and places over time, as an editable copy. Nothing here touches the register."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import Any, TypeVar

from models.inputs import validation
from models.results.points import NamedPoint
from models.rules.calendar import ONE_DAY
from models.rules.contracts import contract_on, of_customer
from models.rules.declaring import DECLARED, Is
from models.rules.places import place_on
from models.rules.records import PLACE_FIELDS, Contract, FormerPlace, Point

POINT_FIELDS = tuple(name for name in Point._fields if name not in (*PLACE_FIELDS, "id"))
"""They belong to the point and have no days."""
PERSON_FIELDS = DECLARED[Contract].marked(Is.UNDATED)
"""They belong to the customer and have no days."""
TERM_FIELDS = tuple(
    name
    for name in Contract._fields
    if name not in (*PERSON_FIELDS, "id", "point_id", "customer_id", "first_day", "last_day")
)
Span = TypeVar("Span", Contract, FormerPlace)
Changes = Mapping[str, Any]


def first_of(contract: Contract) -> date:
    return contract.first_day or date.min


def last_of(contract: Contract) -> date:
    return contract.last_day or date.max


def differing(record: object, values: Changes, names: Iterable[str]) -> dict[str, Any]:
    return {name: values[name] for name in names if name in values and values[name] != getattr(record, name)}


def _spread(periods: Sequence[Span], origin: int, changes: Changes) -> list[Span]:
    """Change the period at `origin`, and with it the neighbours that merely continued each old value."""
    result = list(periods)
    for name, value in changes.items():
        old = getattr(periods[origin], name)
        for direction in (range(origin, len(periods)), range(origin - 1, -1, -1)):
            for index in direction:
                if getattr(periods[index], name) != old:
                    break
                result[index] = result[index]._replace(**{name: value})
    return result


class PointTimeline:
    """Contracts are in time order and never overlap. A new customer has a negative id until it is stored."""

    def __init__(self, point: Point, former: Iterable[FormerPlace] = (), contracts: Iterable[Contract] = ()) -> None:
        self.point = point
        self.former = sorted(former, key=lambda each: each.last_day)
        self.contracts = sorted(contracts, key=first_of)

    def copy(self) -> "PointTimeline":
        return PointTimeline(self.point, self.former, self.contracts)

    def same_as(self, other: "PointTimeline") -> bool:
        return (self.point, self.former, self.contracts) == (other.point, other.former, other.contracts)

    def place_on(self, day: date) -> Point:
        return place_on(self.point, self.former, day)

    def periods(self) -> list[NamedPoint]:
        """The contracts, cut wherever the place changed."""
        cut = self.copy()
        for each in self.former:
            cut.cut(each.last_day + ONE_DAY)
        return [NamedPoint(self.place_on(last_of(each)), each) for each in cut.contracts]

    def new_customer_id(self) -> int:
        return min([0, *(each.customer_id for each in self.contracts)]) - 1

    def stay_of(self, contract: Contract) -> list[Contract]:
        """The contracts of the same customer that follow on each other with it, with no gap."""
        stays: list[list[Contract]] = []
        for each in of_customer(self.contracts, contract.customer_id):
            if stays and stays[-1][-1].last_day == first_of(each) - ONE_DAY:
                stays[-1].append(each)
            else:
                stays.append([each])
        return next(stay for stay in stays if contract in stay)

    def _put(self, old: Sequence[Contract], new: Iterable[Contract]) -> None:
        self.contracts = sorted([*(each for each in self.contracts if each not in old), *new], key=first_of)

    def cut(self, day: date) -> None:
        """Make the contract that runs on the day begin on it, by leaving its earlier days to one of their own."""
        running = contract_on(self.contracts, day)
        if running and first_of(running) < day:
            self._put([running], [running._replace(last_day=day - ONE_DAY), running._replace(first_day=day, id=0)])

    def set_person(self, customer_id: int, changes: Changes) -> None:
        own = of_customer(self.contracts, customer_id)
        self._put(own, [each._replace(**changes) for each in own])

    def correct_terms(self, contract: Contract, changes: Changes, among: Sequence[Contract]) -> None:
        """A value that was wrong was so for as long as it held, within the customer's contracts given."""
        self._put(among, _spread(among, among.index(contract), changes))

    def change_terms(self, customer_id: int, day: date, values: Changes, until: date = date.max) -> None:
        """From the day on, up to each value's next change. Nothing earlier moves."""

        def later() -> list[Contract]:
            return [
                each
                for each in of_customer(self.contracts, customer_id)
                if last_of(each) >= day and first_of(each) <= until
            ]

        if later() and (changes := differing(later()[0], values, TERM_FIELDS)):
            if later()[0].runs_on(day):
                self.cut(day)
            self._put(later(), _spread(later(), 0, changes))

    def end_stay(self, contract: Contract, last_day: date | None) -> None:
        """The customer's later terms go with it."""
        stay = self.stay_of(contract)
        kept = [each for each in stay if first_of(each) <= (last_day or date.max)] or stay[:1]
        self._put(stay, [*kept[:-1], kept[-1]._replace(last_day=last_day)])

    def replace(self, old: Contract, new: Contract) -> None:
        self._put([old], [new])

    def remove(self, contracts: Sequence[Contract]) -> None:
        self._put(contracts, [])

    def overlapping(self, contract: Contract) -> list[Contract]:
        return [each for each in self.contracts if each is not contract and validation.overlap(each, contract)]

    def occupy(self, contract: Contract) -> None:
        """Give the contract its days. One that began before ends; one that begins within it gives way."""
        rivals = self.overlapping(contract)
        kept = []
        for each in rivals:
            if first_of(each) < first_of(contract):
                kept.append(each._replace(last_day=first_of(contract) - ONE_DAY))
            elif last_of(each) > last_of(contract):
                kept.append(each._replace(first_day=last_of(contract) + ONE_DAY))
        self._put([*rivals, contract], [*kept, contract])

    def set_place(self, changes: Changes, on: date, since: date | None = None, until: date | None = None) -> None:
        """Change the place of the day `on`, for as long as each old value held between `since` and `until`."""
        if not changes:
            return
        latest = FormerPlace(self.point.id, date.max, **{name: getattr(self.point, name) for name in PLACE_FIELDS})
        places = {each.last_day: each for each in (*self.former, latest)}
        for last_day in filter(None, (since and since - ONE_DAY, until)):
            holding = places[min(each for each in places if each >= last_day)]
            places.setdefault(last_day, holding._replace(last_day=last_day, id=0))
        days = [day for day in sorted(places) if (since or date.min) <= day <= (until or date.max)]
        origin = next((at for at, day in enumerate(days) if day >= on), len(days) - 1)
        places |= zip(days, _spread([places[day] for day in days], origin, changes), strict=True)
        ordered = [places[day] for day in sorted(places)]
        self.former = [
            each for each, following in pairwise(ordered) if differing(each, following._asdict(), PLACE_FIELDS)
        ]
        self.point = self.point._replace(**{name: getattr(ordered[-1], name) for name in PLACE_FIELDS})
