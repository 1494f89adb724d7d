"""A clerk's own energy or amount for a bonification."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from models.errors import Refusal
from models.inputs import validation
from models.inputs.datasets import DATASETS
from models.roles import Role
from models.rules.bonifications import Bonification
from models.rules.calendar import day_of
from models.rules.entitlements import Dossier, Entitlement, entitlements
from models.rules.matching import ManualMatches, follow_manual_entries, sources_of
from models.rules.records import ManualEntry
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _
from services import forms
from services.recording import fact_changes
from services.register import legal_figures
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import dossiers

MANUAL_FIELDS = tuple(DATASETS["manual-entries"].by_name[name] for name in ("energy_kwh", "amount", "note"))


def enter_by_hand(register: Register, bonification: Bonification, texts: Mapping[str, str]) -> None:
    """Put a clerk's energy or amount in place of the calculated one. With neither, go back to the calculation."""
    values = forms.parse(MANUAL_FIELDS, texts)
    with register.write(Role.CARE, values["note"]) as change:
        dossier, current, matches = next(_matches(change.connection, [bonification.point.id], register.when()))
        index = next(
            (
                at
                for at, entitlement in enumerate(current)
                if entitlement.anchor == bonification.anchor and not entitlement.ongoing
            ),
            None,
        )
        if index is None:
            raise Refusal(_("This bonification has changed, is still running or no longer arises. Look at it again."))
        old = matches.by_index.get(index)
        if (old.note if old else "") != bonification.manual_note:
            raise Refusal(_("Someone else has changed this record in the meantime."))
        blank = ManualEntry(
            bonification.point.id, bonification.basis, start=0, end=0, id=old.id if old else 0, **values
        )
        new = _attached(blank, current[index], dossier)
        if old and new.energy_kwh is None and new.amount is None:
            fact_changes.store(change, old, None)
        elif problems := list(validation.problems(new)):
            raise Refusal(problems)
        else:
            fact_changes.store(change, old, new)


def discard(register: Register, entries: Sequence[ManualEntry], reason: str) -> None:
    """Remove entries that have lost their outage, so that the calculation counts again."""
    with (
        register.write(Role.CARE, reason) as change,
    ):
        change.need_reason()
        for entry in entries:
            if fact_changes.existing(change.connection, ManualEntry, entry.id) != entry:
                raise Refusal(_("Someone else has changed this record in the meantime."))
            fact_changes.store(change, entry, None)


def _matches(
    connection: Connection, point_ids: Collection[int], when: When
) -> Iterator[tuple[Dossier, list[Entitlement], ManualMatches]]:
    law = legal_figures.law_in_use(connection)
    for dossier in dossiers.load(connection, point_ids, law, when.now):
        current = entitlements(dossier, law, when.now, when.today)
        yield dossier, current, follow_manual_entries(dossier.manual_entries, current, dossier.stages)


def _attached(entry: ManualEntry, to: Entitlement, dossier: Dossier) -> ManualEntry:
    anchor = to.anchor
    sources = ",".join(map(str, sources_of(to, dossier.stages)))
    return replace(entry, basis=anchor.basis, start=anchor.start, end=anchor.end, detail=anchor.detail, sources=sources)


def as_they_stand(connection: Connection, point_ids: Collection[int], when: When) -> Iterator[ManualEntry]:
    """These points' entries, each under the basis and times of what it has followed."""
    for dossier, current, matches in _matches(connection, point_ids, when):
        yield from matches.stray
        for index, entry in matches.by_index.items():
            if entry not in matches.stray:
                yield _attached(entry, current[index], dossier)


def learn_sources(change: Change, point_ids: Collection[int]) -> None:
    """An imported entry names only a time. From now on it follows the outages that lie there."""
    sources = {
        entry.id: entry.sources
        for entry in as_they_stand(change.connection, point_ids, When(change.at, day_of(change.at)))
    }
    for entry in stored_facts.having(change.connection, ManualEntry, "point_id", point_ids):
        if not entry.sources:
            stored_facts.put(change.connection, replace(entry, sources=sources[entry.id]))
