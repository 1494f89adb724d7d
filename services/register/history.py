"""Who changed what, when and why."""

from models.paging import Paged, Query
from models.results.history import HistoryEntry
from models.store import history
from services.register.register import Register


def search(register: Register, query: Query, entity: str = "", entity_id: int = 0) -> Paged[HistoryEntry]:
    """Everything, or one record's history with the import that brought it. A point's includes all that is its."""
    with register.read() as connection:
        return history.search(connection, query, entity, entity_id)
