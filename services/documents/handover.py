"""Handing granted bonifications to billing, each exactly once. An account below zero waits for its decision."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from more_itertools import map_reduce

from models.errors import Problem, Refusal
from models.results.handovers import BillingItem, Handed, HandedBySeller, HandoverEntry, HubBatch, Waiting
from models.results.letters import Held
from models.results.questions import Question, Unconfirmed, is_confirmed, require_yes
from models.roles import Role
from models.rules import hub
from models.rules.bonifications import ZERO, total
from models.rules.calendar import day_of
from models.store import handovers
from models.store.database import Connection
from presentation import explain, formats
from reports import billing
from reports import hub as hub_xml
from resources.i18n import _, n_
from services import files, forms
from services.documents import hub_messages, letter_numbers
from services.documents.hub_messages import Schemas
from services.register import legal_figures, settings
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import settling

HUB = ".xml"
SUFFIXES = (".xlsx", ".csv", HUB)
_MOST_REASONS = 20


def file_name_for(number: int, seller: str, suffix: str) -> str:
    """The number tells apart sellers whose names a file system would not."""
    return files.safe_name(f"bonifikaty {number} {seller or 'bez sprzedawcy'}", suffix)


def _part_path(path: Path, part: int) -> Path:
    return path if part == 1 else path.with_stem(f"{path.stem}-{part}")


class Writer:
    """Make it before the transaction, since reading the schemas takes a while."""

    def __init__(self, suffix: str, schemas: Path | None) -> None:
        self._suffix = files.format_of(Path(f"_{suffix}"), *SUFFIXES)
        self._schemas = Schemas(schemas) if schemas and self._suffix == HUB else None
        self._batches: Mapping[int, Sequence[HubBatch]] = {}

    @property
    def is_for_hub(self) -> bool:
        return self._suffix == HUB

    def _as_xml(self, batches: Mapping[int, Sequence[HubBatch]]) -> dict[int, list[bytes]]:
        by_number = {number: list(map(hub_xml.of_batch, of_number)) for number, of_number in batches.items()}
        problems: list[Problem] = []
        for number, messages in by_number.items():
            for batch, xml in zip(batches[number], messages, strict=True):
                if self._schemas and batch.number == hub.BONIFICATIONS:
                    problems += self._schemas.problems(batch, xml)
        if problems:
            raise Refusal(list(dict.fromkeys(problems)))
        return by_number

    def write(
        self,
        connection: Connection,
        stage: files.Staging,
        items: Mapping[int, Sequence[BillingItem]],
        paths: Mapping[int, Path],
        when: When,
    ) -> list[Handed]:
        """Both mappings are by the hand-over's number."""
        if self.is_for_hub:
            self._batches = hub_messages.of_handovers(connection, list(items), when)
            contents = self._as_xml(self._batches)
        else:
            render = billing.as_csv if self._suffix == ".csv" else billing.as_xlsx
            contents = {number: [render(of_seller)] for number, of_seller in items.items()}
        handed = []
        for number, parts in contents.items():
            written = {_part_path(paths[number], part): data for part, data in enumerate(parts, 1)}
            for path, data in written.items():
                stage(path).write_bytes(data)
            handed.append(Handed(number, items[number], list(written)))
        return handed

    def keep(self, change: Change, *, is_copy: bool = False) -> None:
        """Records the hub's messages that it has written."""
        for number, batches in self._batches.items():
            hub_messages.keep(change, number, batches, is_copy=is_copy)


def _waiting(
    connection: Connection, seller: str | None, first: date | None, last: date | None, ppe: str | None
) -> list[BillingItem]:
    point_id = forms.point_id(connection, ppe) if ppe else None
    codes = settings.csire_codes(connection)
    return handovers.waiting(connection, codes, seller=seller, first=first, last=last, point_id=point_id)


def waiting(
    register: Register,
    seller: str | None = None,
    first: date | None = None,
    last: date | None = None,
    ppe: str | None = None,
) -> list[BillingItem]:
    """What letters of those days granted and billing has not had. `seller` None is all; empty is no seller."""
    with register.read() as connection:
        return _waiting(connection, seller, first, last, ppe)


def _held(connection: Connection, items: Sequence[BillingItem], when: When) -> list[Held]:
    amounts: dict[int, Decimal] = {}
    for item in items:
        amounts[item.customer_id] = amounts.get(item.customer_id, ZERO) + item.amount
    law = legal_figures.law_in_use(connection)
    return [
        Held(
            account.customer_id,
            account.point.ppe,
            account.contract.customer,
            amounts[account.customer_id],
            explain.decision(account),
        )
        for account in settling.accounts_of_points(connection, {item.point_id for item in items}, law, when)
        if account.balance < 0 and account.customer_id in amounts
    ]


def held(register: Register, items: Sequence[BillingItem]) -> list[Held]:
    """The accounts of these items that have since turned out to be granted too much."""
    with register.read() as connection:
        return _held(connection, items, register.when())


def _question(account: Held) -> Question:
    return Question(explain.held(account), action=_("Yes, hand over"))


class AllHeld(Unconfirmed):
    def __init__(self, accounts: Sequence[Held]) -> None:
        super().__init__([_question(account) for account in accounts])
        self.held = accounts


def _nothing_waiting(connection: Connection) -> Refusal:
    """A program that was killed after the commit wrote no file, and whoever tries again must learn of that."""
    text = _("Nothing is waiting to be handed over.")
    if _waiting(connection, None, None, None, None):
        text = _("Nothing is waiting for this seller, these days or this PPE. Other amounts may be.")
    if not (times := handovers.times(connection)):
        return Refusal(text)
    advice = _(
        "The latest hand-over is number {number}, of {time}. If the program stopped before it wrote a file, write it "
        "again under Hand-overs, or with “handover --again NUMBER --out FILE”.",
        number=max(times),
        time=formats.moment(times[max(times)]),
    )
    return Refusal(f"{text} {advice}")


def _sum(items: Sequence[BillingItem]) -> str:
    return formats.money(total(item.amount for item in items))


def _without_seller(items: Sequence[BillingItem]) -> str:
    text = n_(
        "{count} amount, {total} in all, is for a customer with no seller, and does not go through CSIRE. It waits "
        "under Bonifications, “Hand over to billing”.",
        "{count} amounts, {total} in all, are for customers with no seller, and do not go through CSIRE. They wait "
        "under Bonifications, “Hand over to billing”.",
        len(items),
        total=_sum(items),
    )
    return text if items else ""


def _for_hub(change: Change, waiting: Waiting, left_out: str, *, always_ask: bool) -> Waiting:
    """What the hub cannot take stays behind, once the clerk has seen what and why."""
    going, reasons = hub_messages.fit_for_hub(change, waiting.items)
    if not going:
        raise Refusal([Problem(text) for text in (*reasons, left_out) if text])
    if not (reasons or always_ask):
        return waiting
    going_ids = {item.entry_id for item in going}
    staying = [item for item in waiting.items if item.entry_id not in going_ids]
    goes = n_(
        "Send {count} amount, {total} in all, to the sellers through CSIRE?",
        "Send {count} amounts, {total} in all, to the sellers through CSIRE?",
        len(going),
        total=_sum(going),
    )
    stays = n_(
        "{count} amount, {total} in all, cannot go and keeps waiting:",
        "{count} amounts, {total} in all, cannot go and keep waiting:",
        len(staying),
        total=_sum(staying),
    )
    unfit = "\n".join((stays, *reasons[:_MOST_REASONS], *["…"] * (len(reasons) > _MOST_REASONS))) if staying else ""
    texts = (goes, unfit, explain.held_back(waiting.held, listed=3), left_out)
    require_yes(Question(text, action=_("Yes, hand over")) for text in texts if text)
    return waiting._replace(items=going)


def _to_hand_over(
    change: Change,
    seller: str | None,
    first: date | None,
    last: date | None,
    ppe: str | None,
    *,
    is_for_hub: bool,
    only_sellers: bool = False,
) -> Waiting:
    """If all of it is held back, it asks."""
    connection = change.connection
    letter_numbers.require_confirmed(connection)
    chosen = _waiting(connection, seller, first, last, ppe)
    items = [item for item in chosen if item.seller or not only_sellers]
    left_out = _without_seller([item for item in chosen if only_sellers and not item.seller])
    if not items:
        raise Refusal(left_out) if left_out else _nothing_waiting(connection)
    overpaid = _held(connection, items, When(change.at, day_of(change.at)))
    held_back = {account.customer_id: account for account in overpaid if not is_confirmed(_question(account))}
    ready = Waiting([item for item in items if item.customer_id not in held_back], list(held_back.values()))
    if not ready.items:
        raise AllHeld(ready.held)
    return _for_hub(change, ready, left_out, always_ask=only_sellers) if is_for_hub else ready


def _mark(change: Change, items: Sequence[BillingItem]) -> int:
    return handovers.add(change.connection, items, change.who, change.at)


def _log(change: Change, handed: Handed) -> None:
    names = ", ".join(path.name for path in handed.files)
    change.log("added", "handover", handed.number, after={"files": names, "added": len(handed.items)})


def _recorded(handed: Sequence[Handed]) -> str:
    amount = formats.money(total(item.amount for item in handed))
    if len(handed) == 1:
        return _(
            "Hand-over {number}, for {amount}, was recorded all the same. Write its file again under Hand-overs, "
            "or with “handover --again {number} --out FILE”.",
            number=handed[0].number,
            amount=amount,
        )
    return _(
        "Hand-overs {first} to {last}, for {amount}, were recorded all the same. Write the missing files again under "
        "Hand-overs, or with “handover --again NUMBER --out FILE”.",
        first=handed[0].number,
        last=handed[-1].number,
        amount=amount,
    )


def hand_over(
    register: Register,
    path: Path,
    seller: str | None = None,
    first: date | None = None,
    last: date | None = None,
    ppe: str | None = None,
    *,
    schemas: Path | None = None,
) -> Handed:
    """Write the file and mark its rows. A file already there is kept under a dated name."""
    writer = Writer(path.suffix, schemas)
    with (
        files.staged(recorded=lambda: _recorded([handed])) as stage,
        register.write(Role.CARE) as change,
    ):
        items, held_back = _to_hand_over(change, seller, first, last, ppe, is_for_hub=writer.is_for_hub)
        number = _mark(change, items)
        (handed,) = writer.write(change.connection, stage, {number: items}, {number: path}, register.when())
        writer.keep(change)
        stage.sync()
        _log(change, handed)
    return handed._replace(held=held_back)


def by_seller(
    register: Register,
    folder: Path,
    seller: str | None = None,
    first: date | None = None,
    last: date | None = None,
    ppe: str | None = None,
    *,
    suffix: str = ".csv",
    schemas: Path | None = None,
    only_sellers: bool = False,
) -> HandedBySeller:
    """All or none. Each seller gets a hand-over of its own, so that writing one again shows no other's customers.

    With `only_sellers`, a hand-over to the hub is always asked about first.
    """
    writer = Writer(suffix, schemas)
    with (
        files.staged(recorded=lambda: _recorded(handed)) as stage,
        register.write(Role.CARE) as change,
    ):
        going, held_back = _to_hand_over(
            change, seller, first, last, ppe, is_for_hub=writer.is_for_hub, only_sellers=only_sellers
        )
        groups = map_reduce(going, lambda item: item.seller)
        items = {_mark(change, groups[name]): groups[name] for name in sorted(groups)}
        files.folder(folder)
        paths = {
            number: folder / file_name_for(number, of_seller[0].seller, suffix) for number, of_seller in items.items()
        }
        handed = writer.write(change.connection, stage, items, paths, register.when())
        writer.keep(change)
        stage.sync()
        for recorded in handed:
            _log(change, recorded)
    return HandedBySeller(handed, held_back)


def _standing(connection: Connection, number: int) -> list[BillingItem]:
    if items := handovers.handed(connection, number):
        return items
    if number in handovers.times(connection):
        raise Refusal(_("The hub returned all of hand-over {number}. Hand its amounts over anew.", number=number))
    raise Refusal(_("There is no hand-over {number}.", number=number))


def write_again(register: Register, number: int, path: Path, *, schemas: Path | None = None) -> Handed:
    """Without what the hub has returned, which waits for a new hand-over."""
    writer, when = Writer(path.suffix, schemas), register.when()
    with files.staged() as stage:
        with register.read() as connection:
            items = {number: _standing(connection, number)}
            if not writer.is_for_hub or hub_messages.is_kept(connection, number):
                return writer.write(connection, stage, items, {number: path}, when)[0]
        with register.write(Role.CARE) as change:
            hub_messages.adopt_earlier(change)
            items = {number: _standing(change.connection, number)}
            (handed,) = writer.write(change.connection, stage, items, {number: path}, when)
            writer.keep(change, is_copy=True)
    return handed


def past(register: Register) -> list[HandoverEntry]:
    with register.read() as connection:
        return handovers.past(connection)
