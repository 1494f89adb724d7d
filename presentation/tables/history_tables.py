"""Who changed what, when and why; past imports, and an import's problems."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal

from models.errors import Problem
from models.inputs.datasets import DATASETS
from models.inputs.fields import Field
from models.results.history import Batch, HistoryEntry, Image, stage_from_image
from models.rules.codes import Basis
from models.rules.records import Stage
from models.searching import Paged
from presentation import field_text, formats, hub_words, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from presentation.tables.letter_tables import DELIVERIES
from resources.i18n import N_, _, n_

_ACTIONS = {
    "added": N_("added"),
    "changed": N_("changed"),
    "removed": N_("removed"),
    "filed": N_("added to the case's file"),
    "unfiled": N_("taken out of the case's file"),
    "posted": N_("posted"),
    "posting_undone": N_("posting taken back"),
    "returned": N_("returned"),
    "voided": N_("voided"),
    "restored": N_("supply restored"),
    "unrestored": N_("restoration taken back"),
    "accepted": N_("shift taken over"),
    "switched": N_("followed the switching"),
    "cancelled": N_("cancelled"),
    "started": N_("work started"),
    "finished": N_("work finished"),
    "called_off": N_("customers told that it is cancelled"),
    "closed_call": N_("closed"),
    "published": N_("announced on the public page"),
    "notified": N_("notice given"),
    "issued": N_("issued"),
    "received": N_("taken in"),
    "sent": N_("sent"),
    "imported": N_("imported"),
    "taken_back": N_("change taken back"),
    "undone": N_("undone"),
    "closed": N_("year closed"),
    "reopened": N_("year reopened"),
    "waived": N_("waived"),
    "unwaived": N_("waiver taken back"),
    "joined": N_("points joined"),
    "carried": N_("kept through a restore"),
    "confirmed": N_("last letter number confirmed"),
    "moved_away": N_("moved to PostgreSQL"),
    "anonymised": N_("anonymised"),
    "backed_up": N_("made and verified"),
    "backup_failed": N_("failed"),
    "disconnected": N_("connection ended"),
    "recovered": N_("backup restored"),
}


_DATASETS = {dataset.entity: dataset for dataset in DATASETS.values() if dataset.entity} | {
    "point": DATASETS["points"],
    "contract": DATASETS["points"],
    "former_place": DATASETS["points"],
    "outage": DATASETS["outages"],
    "profile": DATASETS["profiles"],
    "edge": DATASETS["network"],
    "operation": DATASETS["switching"],
}


_ENTITIES = {name: dataset.label for name, dataset in _DATASETS.items()} | {
    "letter": N_("Letters"),
    "batch": N_("Imports"),
    "ledger_entry": N_("Balance"),
    "former_place": N_("Earlier place in the network"),
    "area": N_("Network"),
    "switching_sheet": N_("Switching sheet"),
    "phone_call": N_("Calls"),
    "publicity": N_("Public page"),
    "outage_note": N_("Note"),
    "shift_handover": N_("Shift hand-over"),
    "message": N_("Outbox"),
    "handover": N_("Hand-overs"),
    "hub_message": N_("Messages of CSIRE"),
    "suspension": N_("Suspensions"),
    "closing": N_("Reports"),
    "account": N_("Accounts"),
    "customer": N_("Customer"),
    "register": N_("Data"),
    "backup": N_("Automatic backups"),
}


_NAMES = {
    "files": N_("File"),
    "folder": N_("Folder"),
    "computer": N_("Computer"),
    "begun": N_("Begun"),
    "own_disk": N_("On the register's own disk"),
    "fault": N_("Fault"),
    "hidden": N_("Keep off the page"),
    "sentence": N_("Public sentence"),
    "public.on_website": N_("Folders on the website"),
    "public.emergency_phone": N_("Emergency number"),
    "backup.folder": N_("Backup folder"),
    "backup.owner": N_("The register's place"),
    "added": N_("Added"),
    "replaced": N_("Replaced"),
    "number": N_("Number"),
    "amount": N_("Amount"),
    "day": N_("Date"),
    "event_day": N_("Day of the event"),
    "year": N_("Year"),
    "first_day": N_("From"),
    "last_day": N_("To"),
    "retired": N_("Removed"),
    "at": N_("Time"),
    "closed": N_("State"),
    "withdrawn": N_("Withdrawn"),
    "title": N_("Work"),
    "steps": N_("Steps"),
    "name": N_("Name"),
    "phone": N_("Phone"),
    "note": N_("Notes"),
    "hazard": N_("Hazard"),
    "place": N_("Place"),
    "leaving": N_("Handed over by"),
    "arriving": N_("Taken over by"),
    "outcome": N_("What was done"),
    "email": N_("E-mail"),
    "delivery": N_("State"),
    "hub_state": N_("State"),
    "ordered": N_("Day of the order"),
    "wanted": N_("Day asked for"),
    "despite": N_("Suspended despite a warning"),
    "dropped": N_("Why it was not carried out"),
    "resume_ordered": N_("Resumption ordered"),
    "complained": N_("The complaint came in on"),
    "decided": N_("It was decided on"),
    "parent": N_("Lies on"),
    "former_names": N_("Former names"),
    "roles": N_("Roles"),
    "active": N_("Active"),
    "cancelled": N_("cancelled"),
}


def stage_text(stage: Stage, points: int | None = None) -> str:
    fields = DATASETS["outages"].by_name
    parts = [
        labels.scope(stage.scope) + ("" if points is None else f" ({points})"),
        labels.kind(stage.planned),
        f"{formats.moment(stage.start)} – {formats.moment(stage.end) if stage.end else _('no end yet')}",
    ]
    parts += [
        f"{fields[name].title}: {field_text.shown(fields[name], value)}"
        for name in ("public_notice", "individual_notice", "exclusion", "cause", "expected_end", "by_plan")
        if (value := getattr(stage, name))
    ]
    return ", ".join(parts)


def _value(field: Field | None, value: object) -> str:
    if value in (None, ""):
        return formats.UNKNOWN
    if isinstance(value, bool) and not (field and field.choices):
        return _("yes") if value else _("no")
    if field is None:
        return str(value)
    if isinstance(value, str):
        with suppress(ValueError, ArithmeticError):
            if field.type in ("day", "notice"):
                value = date.fromisoformat(value)
            elif field.type == "number":
                value = Decimal(value)
    return field_text.shown(field, value)


def _side(entity: str, image: Image, other: Image) -> str:
    """What an image holds that the other does not."""
    fields = _DATASETS[entity].by_name if entity in _DATASETS else {}
    parts = []
    for name, value in image.items():
        if name == "stages":
            theirs = [stage_from_image(image) for image in other.get(name, ())]
            for stage_image in value:
                if (stage := stage_from_image(stage_image)) not in theirs:
                    parts.append(stage_text(stage, stage_image["points"]))
        elif (
            name not in ("id", "point_id", "customer_id", "sources", "level", "turn", "typed")
            and value != other.get(name)
            and (other or value or name == "closed")
        ):
            title = fields[name].title if name in fields else labels.name(_NAMES, name)
            if name.startswith("saidi_target."):
                title = _("SAIDI target for {year}", year=name.partition(".")[2])
            if name.startswith("published."):
                title = _("Indices of {year} published", year=name.partition(".")[2])
            if name == "basis":
                text = labels.basis(Basis(value))
            elif value and name in ("day", "event_day", "first_day", "last_day"):
                text = formats.day(date.fromisoformat(value))
            elif entity == "operation" and name in ("at", "closed"):
                text = formats.moment(value) if name == "at" else labels.switch_state(value)
            elif name == "roles" and value:
                text = ", ".join(labels.name(labels.ROLES, role) for role in value.split(", "))
            elif name == "hub_state":
                text = labels.name(hub_words.STATES, value)
            elif name == "delivery":
                text = labels.name(DELIVERIES, value)
            elif name == "amount" and entity in ("letter", "ledger_entry"):
                text = formats.money(Decimal(value))
            else:
                text = _value(fields.get(name), value)
            parts.append(f"{title}: {text}")
    return "; ".join(parts)


def taking_back(entry: HistoryEntry) -> str:
    """What taking a change back would do."""
    lines = [f"{formats.moment(formats.to_minute(entry.at))}: {labels.name(_ACTIONS, entry.action)}"]
    if not entry.before:
        return "\n".join((*lines, _("The outage will be cancelled. It stays in the log and counts toward nothing.")))
    now, again = _side(entry.entity, entry.after, entry.before), _side(entry.entity, entry.before, entry.after)
    return "\n\n".join(
        (
            *lines,
            _("Now: {facts}", facts=now or formats.UNKNOWN),
            _("It goes back to: {facts}", facts=again or formats.UNKNOWN),
        )
    )


def _what(entry: HistoryEntry) -> str:
    return f"{labels.name(_ENTITIES, entry.entity)}: {labels.name(_ACTIONS, entry.action)}"


def history(page: Paged[HistoryEntry]) -> Listing:
    columns: list[Column[HistoryEntry]] = [
        Column(_("When"), lambda entry: formats.to_second(entry.at), "time", order="at"),
        Column(_("Who"), lambda entry: entry.who, order="who"),
        Column(_("What"), _what, order="action"),
        Column(_("Reason"), lambda entry: entry.reason, order="reason"),
        Column(_("Before"), lambda entry: _side(entry.entity, entry.before, entry.after), order="before"),
        Column(_("After"), lambda entry: _side(entry.entity, entry.after, entry.before), order="after"),
    ]
    return Listing.of(_("History"), columns, page.items, key=lambda entry: entry.id, total=page.total)


def imports(batches: Iterable[Batch]) -> Listing:
    columns: list[Column[Batch]] = [
        Column(_("Number"), lambda batch: batch.id, "integer"),
        Column(_("When"), lambda batch: formats.to_second(batch.at), "time"),
        Column(_("Who"), lambda batch: batch.who),
        Column(_("File"), lambda batch: batch.files),
        Column(_("Added"), lambda batch: batch.added, "integer"),
        Column(_("Replaced"), lambda batch: batch.replaced, "integer"),
        Column(_("State"), lambda batch: _("undone") if batch.undone else ""),
        Column(_("Kind"), lambda batch: ", ".join(_(DATASETS[name].label) for name in batch.datasets)),
    ]
    return Listing.of(_("Imports"), columns, batches, tone=lambda batch: Tone.MUTED if batch.undone else Tone.PLAIN)


def import_problems(refused: Sequence[Problem], notes: Sequence[Problem] = (), with_cells: bool = False) -> Listing:
    """With `with_cells`, each problem is followed by its row as the file has it."""
    width = max((len(problem.cells) for problem in refused), default=0) if with_cells else 0

    def cell_at(at: int) -> Column[Problem]:
        return Column(str(at + 1), lambda problem: problem.cells[at] if at < len(problem.cells) else "")

    def listed(items: Sequence[Problem], prefix: str, tone: Tone) -> Listing:
        columns: list[Column[Problem]] = [
            Column(_("File"), lambda problem: problem.file),
            Column(_("Row"), lambda problem: problem.row, "integer"),
            Column(_("Column"), lambda problem: problem.column),
            Column(_("Value"), lambda problem: problem.value),
            Column(_("Problem"), lambda problem: prefix + problem.message),
            *map(cell_at, range(width)),
        ]
        return Listing.of(_("Problems"), columns, items, tone=lambda _problem: tone)

    return listed(refused, "", Tone.BAD).followed_by(listed(notes, f"{_('Note')}: ", Tone.PLAIN).rows)


def import_findings(problems: int, notes: int) -> str:
    """The caption of the tab that lists them."""
    counted = (
        problems and n_("{count} problem", "{count} problems", problems),
        notes and n_("{count} note", "{count} notes", notes),
    )
    return ", ".join(text for text in counted if text) or _("Problems")
