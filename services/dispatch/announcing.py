"""What the poster and the individual notice of a planned outage share. Neither counts until it has gone out."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from more_itertools import map_reduce

from models.document_types import DocumentType
from models.errors import Refusal
from models.results.letters import Letter
from models.results.questions import Question
from models.roles import Role
from models.rules import places, plans
from models.rules.calendar import day_of
from models.rules.contracts import contract_on
from models.rules.records import NO_NOTICE, Contract, Outage, Stage
from models.store import facts as stored_facts
from models.store import outages
from models.store.database import Connection
from presentation import formats
from resources.i18n import _
from services.recording import stage_points
from services.recording.outages import rewrite_parts, stored
from services.recording.stage_points import StagePoints
from services.register.change import Change

SAFETY_WARNING = (
    "Zasilanie może wrócić wcześniej i bez uprzedzenia, dlatego instalację należy cały czas traktować jak będącą "
    "pod napięciem."
)


_ON_WEEKDAY = ("w poniedziałek", "we wtorek", "w środę", "w czwartek", "w piątek", "w sobotę", "w niedzielę")
_OF_WEEKDAY = ("poniedziałku", "wtorku", "środy", "czwartku", "piątku", "soboty", "niedzieli")


def span(start: int, end: int | None) -> str:
    def bound(at: int) -> str:
        return f"{_OF_WEEKDAY[day_of(at).weekday()]} {formats.moment(at)}"

    day = day_of(start)
    if end and day_of(end) == day:
        return f"{_ON_WEEKDAY[day.weekday()]} {formats.day(day)} od {formats.clock(start)} do {formats.clock(end)}"
    return f"od {bound(start)} do {bound(end) if end else 'odwołania'}"


def period(stage: Stage) -> str:
    return span(stage.start, stage.end)


def replaced(stage: Stage) -> str:
    """What a notice of a stage that has moved must say of the earlier one."""
    if not plans.needs_new_notice(stage) or stage.announced_start is None:
        return ""
    return f"Zmiana terminu: wcześniej zapowiadaliśmy przerwę {span(stage.announced_start, stage.announced_end)}."


def public_causes(stages: Collection[Stage], contracts: Iterable[Contract]) -> dict[str, str]:
    """By each cause as it was logged, the sentence that others may read."""
    causes = {stage.cause for stage in stages}
    scrubbed = places.scrubber(causes, {contract.customer for contract in contracts})
    return {cause: f"Powód: {scrubbed(cause)}" if scrubbed(cause) else "" for cause in causes}


def is_coming(stage: Stage, today: date) -> bool:
    return stage.by_plan and day_of(stage.start) >= today


def can_be_announced(outage: Outage) -> bool:
    return not outage.cancelled and any(stage.by_plan for stage in outage.stages)


def with_customers(connection: Connection, parts: Iterable[StagePoints]) -> dict[Stage, list[Contract]]:
    by_stage: dict[Stage, list[Contract]] = {}
    for stage, point_ids in parts:
        by_point = stored_facts.by_point(connection, Contract, point_ids).values()
        running = (contract_on(contracts, day_of(stage.start)) for contracts in by_point)
        by_stage.setdefault(stage, []).extend(filter(None, running))
    return by_stage


def _current_parts(connection: Connection, outage: Outage, today: date) -> list[StagePoints]:
    parts = stage_points.parts_of(connection, outage)
    return stage_points.on_their_areas(connection, parts, lambda stage: is_coming(stage, today))


def coming_stages(connection: Connection, outage: Outage, today: date) -> dict[Stage, list[Contract]]:
    """The planned stages that can still be announced, each with its customers."""
    parts = [part for part in _current_parts(connection, outage, today) if is_coming(part.stage, today)]
    if outage.cancelled or not parts:
        raise Refusal(_("A notice can be issued only for a planned outage that is still to come."))
    return with_customers(connection, parts)


def figures(outage: Outage, stages: Iterable[Stage]) -> dict[str, object]:
    """What a document keeps of the stages that it announces."""
    periods = sorted(map(list, {(stage.start, stage.end or 0) for stage in stages}))
    return {"outage": outage.number, "periods": periods, "awaits_sending": True}


def is_current(connection: Connection, letter: Letter) -> bool:
    """A notice is not, once its outage was moved or cancelled or its point has left it. Nor is an erased letter."""
    if not letter.pdf:
        return False
    periods = json.loads(letter.figures).get("periods")
    if periods is None or letter.point_id is None:
        return True
    stages = outages.of_points(connection, [letter.point_id or 0], 0).get(letter.point_id or 0, ())
    planned = [
        [stage.plan_start, stage.plan_end or 0] for _number, stage in stages if stage.outage_id == letter.outage_id
    ]
    return all(period in planned for period in periods)


def _alter(change: Change, sent: Iterable[Letter], alter: Callable[[Stage, str], Stage]) -> None:
    """Those who got letters get stages of their own, so that a notice counts for them alone. `alter` takes its form."""
    current = (letter for letter in sent if letter.outage_id and is_current(change.connection, letter))
    for outage_id, documents in map_reduce(current, lambda letter: letter.outage_id or 0).items():
        if Role.DISPATCHER not in change.roles:
            raise Refusal(
                _("Letter {number} is a notice of an outage, so a dispatcher records it.", number=documents[0].number)
            )
        outage = stored(change.connection, outage_id)
        documents = [
            document
            for document in documents
            if outage.cancelled == (document.document_type == DocumentType.CANCELLATION)
        ]
        parts = _current_parts(change.connection, outage, day_of(change.at))
        for poster in (json.loads(document.figures) for document in documents if document.point_id is None):
            parts = [
                StagePoints(alter(stage, "public_notice") if _is_on(poster, stage) else stage, point_ids)
                for stage, point_ids in parts
            ]
        addressed = {letter.point_id or 0 for letter in documents}
        parts = stage_points.split(parts, addressed, lambda stage: alter(stage, "individual_notice"))
        rewrite_parts(change, outage, parts, "called_off" if outage.cancelled else "notified")


def _is_on(poster: Mapping[str, Any], stage: Stage) -> bool:
    """A cancellation names no stages, and is about them all."""
    if "areas" not in poster:
        return "periods" not in poster and poster.get("awaits_sending", False)
    return list(stage.scope) in poster["areas"] and [stage.plan_start, stage.plan_end or 0] in poster["periods"]


def record_sent(change: Change, sent: Sequence[Letter], day: date) -> None:
    """These documents went out on that day. Any that is about no outage is passed over."""

    def told(stage: Stage, form: str) -> Stage:
        is_announced = stage.plan_start is not None and day_of(stage.plan_start) >= day
        return plans.with_notice(stage, form, day) if is_announced else stage

    def called_off(stage: Stage, form: str) -> Stage:
        return plans.with_day(stage, form, NO_NOTICE) if stage.by_plan and getattr(stage, form) else stage

    _alter(change, (letter for letter in sent if letter.document_type != DocumentType.CANCELLATION), told)
    _alter(change, (letter for letter in sent if letter.document_type == DocumentType.CANCELLATION), called_off)


def record_not_sent(change: Change, letter_days: Mapping[Letter, date]) -> None:
    """They were recorded by mistake as sent on these days."""
    for day in set(letter_days.values()):

        def untold(stage: Stage, form: str, day: date = day) -> Stage:
            return plans.with_day(stage, form, None) if getattr(stage, form) == day else stage

        _alter(change, (letter for letter, sent_on in letter_days.items() if sent_on == day), untold)


def about_outdated(connection: Connection, sent: Sequence[Letter]) -> Iterator[Question]:
    def is_outdated(letter: Letter) -> bool:
        if letter.document_type != DocumentType.POSTER:
            return not is_current(connection, letter)
        poster, outage = json.loads(letter.figures), stored(connection, letter.outage_id or 0)
        return "areas" in poster and (outage.cancelled or not any(_is_on(poster, stage) for stage in outage.stages))

    if numbers := [letter.number for letter in sent if letter.outage_id and is_outdated(letter)]:
        text = _(
            "The work has changed since this was issued, so it misinforms and counts as no notice: {numbers}.",
            numbers=formats.first_few(numbers),
        )
        yield Question(text)
