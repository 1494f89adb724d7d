"""Taking back the last change to an outage. It is a further change, with its own entry in the history."""

from dataclasses import replace

from models.errors import Refusal
from models.results.history import HistoryEntry, members_from_image, stage_from_image
from models.roles import Role
from models.rules.records import Outage, Point
from models.store import areas, history, outages
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _
from services.recording.outages import rewrite, stored
from services.register.register import Register


def _last(connection: Connection, outage_id: int, user: str) -> HistoryEntry:
    entry = history.last_of_record(connection, "outage", outage_id)
    if entry is None or entry.batch_id:
        raise Refusal(_("This outage was last changed by an import. Undo that import, or edit the outage."))
    if entry.who != user:
        raise Refusal(_("The last change to this outage was made by {who}. Edit the outage instead.", who=entry.who))
    if not all("point_ids" in stage for stage in entry.before.get("stages", ())):
        raise Refusal(_("The history does not hold enough to take this change back. Edit the outage instead."))
    return entry


def last_change(register: Register, outage_id: int) -> HistoryEntry:
    """Refuses unless it is this user's, and can be taken back."""
    with register.read() as connection:
        return _last(connection, outage_id, register.user)


def take_back(register: Register, seen: HistoryEntry, reason: str = "") -> None:
    """An outage that was only just logged is cancelled."""
    with register.write(Role.DISPATCHER, reason) as change:
        connection = change.connection
        if _last(connection, seen.entity_id, change.who).id != seen.id:
            raise Refusal(_("Someone else has changed this record in the meantime."))
        present = stored(connection, seen.entity_id)
        members = outages.members(connection, present.stages)
        earlier = replace(present, cancelled=True)
        if image := seen.before:
            names = areas.Names(connection)  # An area may have been renamed since.
            stages = (
                stage._replace(scope=names.spell(stage.scope)) for stage in map(stage_from_image, image["stages"])
            )
            earlier = Outage(image["number"], tuple(stages), image["cancelled"], present.id)
            members = members_from_image(image, members)
            point_ids = set().union(*members)
            if len(stored_facts.having(connection, Point, "id", point_ids)) < len(point_ids):
                raise Refusal(_("Someone else has removed this record in the meantime."))
        rewrite(change, present, earlier, members, "taken_back")
