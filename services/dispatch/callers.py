"""Finding a caller, with all that there is to tell them."""

from collections.abc import Sequence

from models import searching
from models.results.calls import Call, Caller, NumberedStage
from models.results.points import NamedPoint
from models.rules.calendar import DAY
from models.store import calls, outages, points
from services.dispatch.open_outages import expected_return
from services.register.register import Register

LATELY = DAY
"""For this long after its planned end, unconfirmed work may be why a caller has no supply."""
_PHONE_DIGITS = 7


def _off_since(stages: Sequence[NumberedStage], now: int) -> int | None:
    """Outages that follow on each other with no break are one interruption."""
    since = min((stage.start for _number, stage in stages if stage.under_way(now)), default=None)
    for _number, stage in reversed(stages):
        if since is not None and stage.start < since <= (stage.end or now):
            since = stage.start
    return since


def _caller(named: NamedPoint, stages: Sequence[NumberedStage], own_calls: Sequence[Call], now: int) -> Caller:
    off = [each for each in stages if each.stage.under_way(now)]
    lapsed = (each for each in stages if each.stage.by_plan and each.stage.start <= now and each not in off)
    return Caller(
        point=named.point,
        contract=named.contract,
        off=off,
        unconfirmed=next(lapsed, None),
        next_planned=next((each for each in stages if each.stage.planned and each.stage.start > now), None),
        last_call=max((each.at for each in own_calls if each.closed_at is None), default=None),
        off_since=_off_since(stages, now),
        expected_return=expected_return(each.stage for each in off),
    )


def is_phone(text: str) -> bool:
    return _PHONE_DIGITS <= len(searching.phone_digits(text)) <= 11 and not any(map(str.isalpha, text))


def find(register: Register, text: str, most: int = 12) -> list[Caller]:
    """By name, address, PPE or phone, the best match first. A phone that has called before finds its point too."""
    now, today = register.when()
    with register.read() as connection:
        found = {each.point.id: each for each in points.find(connection, text, most, today)}
        if is_phone(text):
            known = {each.point_id for each in calls.from_phone(connection, text) if each.point_id}
            found |= points.named(connection, known - found.keys(), today)
        stages = outages.of_points(connection, found, now - LATELY)
        made = calls.of_points(connection, found)
    return [
        _caller(named, stages.get(point_id, ()), [each for each in made if each.point_id == point_id], now)
        for point_id, named in found.items()
    ]


def identified(text: str, found: Sequence[Caller]) -> Caller | None:
    """The one caller whom the text names. A street or a town alone names no one, even if only one point lies there."""
    typed = searching.tokens(text)
    has_number = any(word[0].isdecimal() for word in typed)
    if len(found) == 1:
        contract = found[0].contract
        place = searching.index((contract.address, contract.town), (found[0].point.station,))
        return found[0] if has_number or not searching.matches(place, searching.terms(text)) else None

    def is_at(caller: Caller) -> bool:
        address = searching.tokens(caller.contract.address)
        house = [word for word in address if word[0].isdecimal()]
        return house == [word for word in typed if word[0].isdecimal()]

    exact = [caller for caller in found if has_number and is_at(caller)]
    return exact[0] if len(exact) == 1 else None
