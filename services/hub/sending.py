"""Answers and notices. They follow from the facts until they are sent, and are then on record for good.

A file gets its name before its message is marked as sent, and a message's MessageId follows from what it is. So a
program that dies in between loses nothing: the next run writes the same file again.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from models.errors import Problem, Refusal
from models.inputs.fields import Choice, Field
from models.results.hub import Details, Draft, HubMessage, HubState
from models.results.suspensions import Suspension, SuspensionEntry
from models.roles import Role
from models.rules import hub
from models.rules.calendar import FOREVER, day_of
from models.rules.codes import Verdict
from models.rules.records import Point
from models.rules.suspensions import EXCLUSION, Cause
from models.store import facts as stored_facts
from models.store import hub as stored_hub
from models.store import outages
from models.store.database import Connection
from presentation import hub_words
from reports import hub as hub_xml
from resources.i18n import N_, _
from services import files, forms, suspensions
from services.documents import hub_messages, letter_numbers
from services.hub import keeping, receiving
from services.register import settings
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import outcomes

ANSWER_FIELDS = (
    Field(
        "code",
        "",
        N_("Outcome"),
        "choice",
        required=True,
        choices=tuple(
            Choice(code, word, hub_words.VERDICTS[code])
            for code, word in (
                (hub.UPHELD, "upheld"),
                (hub.PARTLY_UPHELD, "partly"),
                (hub.REFUSED, "refused"),
                (hub.MORE_TIME, "more-time"),
            )
        ),
    ),
    Field("text", "", N_("The answer's text"), required=True, longest=hub.LONGEST_ANSWER, lines=6),
)
_CODES = {Verdict.UPHELD: hub.UPHELD, Verdict.PARTLY: hub.PARTLY_UPHELD, Verdict.REFUSED: hub.REFUSED}
_NOTICES = {hub.SUSPEND: (hub.SUSPENDED, hub.CANNOT_SUSPEND), hub.RESUME: (hub.RESUMED, hub.CANNOT_RESUME)}


class Sent(NamedTuple):
    message: HubMessage
    file: Path


class OpenCase(NamedTuple):
    """One that came through the hub, and has had no final answer there."""

    message: HubMessage
    is_settled: bool
    answer: Draft | None
    """None while it has no outcome."""
    letter: str = ""


def _reply(connection: Connection, asked: HubMessage, number: str, code: str = "", text: str = "") -> HubMessage:
    """It names the point as the hub did."""
    earlier = stored_hub.of_process(connection, asked.process, number)
    token = hub_messages.derived_id(asked.process, number, code == hub.MORE_TIME, len(earlier))
    return asked._replace(
        token=str(token),
        number=number,
        state=HubState.READY,
        outgoing=True,
        code=code,
        text=hub.without_pesel(text),
        details="",
        reply_code="",
        reply_text="",
        note="",
        id=0,
    )


def _answer(connection: Connection, asked: HubMessage, code: str, text: str, letter: str) -> Draft:
    return Draft(_reply(connection, asked, hub.ANSWER, code, text), asked.more.facility, letter=letter)


def _open_case(connection: Connection, asked: HubMessage, when: When) -> OpenCase:
    if (case := receiving.case_of(connection, asked)) is None:
        return OpenCase(asked, is_settled=True, answer=None)
    outcome = outcomes.of_case(connection, case, when)
    answer = (
        _answer(connection, asked, _CODES[outcome.verdict], outcome.reason, outcome.letter) if outcome.verdict else None
    )
    return OpenCase(asked, outcome.day is not None, answer if outcome.reason else None, outcome.letter)


def _first_of_each(messages: Sequence[HubMessage]) -> list[HubMessage]:
    return list({message.process: message for message in reversed(messages)}.values())[::-1]


def open_cases(connection: Connection, when: When) -> list[OpenCase]:
    asking = stored_hub.unanswered(connection, (hub.CASE, hub.REMINDER), [hub.ANSWER])
    opening = (
        next(
            first for first in stored_hub.of_process(connection, asked.process, hub.CASE) if first.state == asked.state
        )
        for asked in _first_of_each(asking)
    )
    return [_open_case(connection, asked, when) for asked in opening]


def _was_suspended(connection: Connection, entry: SuspensionEntry) -> bool:
    stages = outages.of_points(connection, [entry.point.id], -FOREVER).get(entry.point.id, ())
    return any(stage.exclusion == EXCLUSION and stage.start < (entry.start or 0) for _number, stage in stages)


def _of_orders(connection: Connection) -> Iterator[Draft]:
    for number, (done, cannot) in _NOTICES.items():
        orders = _first_of_each(stored_hub.unanswered(connection, [number], (done, cannot)))
        stored = stored_facts.having(connection, Suspension, "id", [asked.suspension_id for asked in orders])
        entries = {entry.order.id: entry for entry in suspensions.entries_of(connection, stored)}
        for asked in orders:
            entry = entries[asked.suspension_id or 0]
            if asked.reply_code:
                yield Draft(_reply(connection, asked, cannot, asked.reply_code, asked.reply_text))
            elif effective := entry.start if number == hub.SUSPEND else entry.end:
                yield Draft(_reply(connection, asked, done), "", effective, _was_suspended(connection, entry))


def _of_danger(connection: Connection) -> Iterator[Draft]:
    """An operator with no EIC code, and a point with an old PPE, are not in the hub."""
    operator = settings.operator(connection)
    if operator is None or not operator.eic:
        return
    for entry in suspensions.entries_of(
        connection, stored_facts.having(connection, Suspension, "cause", [Cause.DANGER])
    ):
        if not hub.is_point_code(entry.point.ppe):
            continue
        about = HubMessage("", "", 0, HubState.READY, process=entry.order.token, ppe=entry.point.ppe)
        about = about._replace(
            point_id=entry.point.id, customer_id=entry.contract.customer_id, suspension_id=entry.order.id
        )
        for number, effective in ((hub.DANGER, entry.start), (hub.DANGER_OVER, entry.end)):
            sent = stored_hub.of_process(connection, about.process, number)
            is_due = effective and day_of(effective) >= (operator.hub_since or date.min)
            if is_due and all(message.state == HubState.REPLACED for message in sent):
                yield Draft(_reply(connection, about, number), effective=effective)


def notices(connection: Connection, when: When) -> list[Draft]:
    return [draft for draft in (*_of_orders(connection), *_of_danger(connection)) if (draft.effective or 0) <= when.now]


def _write(change: Change, drafts: Sequence[Draft], folder: Path) -> list[Sent]:
    if not drafts:
        return []
    letter_numbers.require_confirmed(change.connection)
    operator = settings.operator(change.connection)
    eic = operator.eic if operator else ""
    if problems := [Problem(text) for text in hub_messages.sender_problems(eic)]:
        raise Refusal(problems)
    files.folder(folder)
    sent = []
    with files.staged() as stage:
        for draft in drafts:
            details = Details(effective=draft.effective, letter=draft.letter).packed()
            message = draft.message._replace(at=change.at, state=HubState.SENT, details=details)
            named = message._replace(ppe=message.ppe if hub.is_point_code(message.ppe) else _code_of(change, message))
            path = folder / f"{message.number} {message.token}.xml"
            stage(path, replace=True).write_bytes(hub_xml.of_draft(draft._replace(message=named), eic))
            keeping.add(change, named)
            sent.append(Sent(named, path))
    return sent


def _code_of(change: Change, message: HubMessage) -> str:
    """For an order whose own PPE was missing or malformed: that of the point which a clerk gave it."""
    point = stored_facts.get(change.connection, Point, message.point_id or 0)
    return point.ppe if point and message.number != hub.ANSWER else ""


def send(register: Register, folder: Path, as_of: date | None = None, *, with_answers: bool = True) -> list[Sent]:
    """All that is ready, a file each."""
    with register.write(Role.CARE) as change:
        receiving.match(change)
        when = register.when(as_of)
        cases = open_cases(change.connection, when) if with_answers else []
        answers = [case.answer for case in cases if case.answer]
        return _write(change, [*answers, *notices(change.connection, when)], folder)


def _to_answer(connection: Connection, process: str, when: When) -> OpenCase:
    """One that could not be matched has no case in the register, so only a clerk can say its outcome."""
    for case in open_cases(connection, when):
        if case.message.process == process:
            return case
    of_process = stored_hub.of_process(connection, process, hub.CASE) if process else []
    if of_process and all(message.state == HubState.UNMATCHED for message in of_process):
        return OpenCase(of_process[0], is_settled=True, answer=None)
    raise Refusal(_("This case has been answered through the hub, or did not come through it."))


def answer(register: Register, process: str, texts: Mapping[str, str], folder: Path) -> Sent:
    """In a clerk's own words. A final answer agrees with the letter that settled the case."""
    values = forms.parse(ANSWER_FIELDS, texts)
    code = values["code"]
    with register.write(Role.CARE) as change:
        connection = change.connection
        case = _to_answer(connection, process, register.when())
        earlier = stored_hub.of_process(connection, process, hub.ANSWER)
        if code == hub.MORE_TIME:
            if any(sent.code == code and sent.state not in keeping.FAILED for sent in earlier):
                raise Refusal(_("The hub allows more time only once."), "code")
        elif not case.is_settled:
            raise Refusal(_("Settle the case first, under Cases. Until then you can only ask for more time."), "code")
        elif case.answer and case.answer.message.code != code:
            outcome = hub_words.meaning(case.answer.message.code)
            raise Refusal(_("The letter that settled this case says: {outcome}.", outcome=outcome), "code")
        elif case.message.state == HubState.UNMATCHED:
            keeping.put(change, case.message._replace(state=HubState.TAKEN))
        letter = "" if code == hub.MORE_TIME else case.letter
        return _write(change, [_answer(connection, case.message, code, values["text"], letter)], folder)[0]
