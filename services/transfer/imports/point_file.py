"""Rows of delivery points, kept on disk until the whole file has been read, and given back PPE by PPE."""

from collections.abc import Iterable

from importers.tables.table import Row
from models.rules.records import Scope
from models.store.areas import Names
from services.transfer.imports.spool import Sources, Spool

_LOCATION = ("line", "station", "circuit")


class PointFile:
    """A PPE's position is that of its first row among the other PPEs'."""

    def __init__(self, spool: Spool, rows: Iterable[Row], names: Names) -> None:
        self._spool = spool
        self._sources = Sources()
        for row in rows:
            values = row.values
            spelt = names.spell(Scope("", *(values.get(name, "") for name in _LOCATION)))
            values.update({name: getattr(spelt, name) for name in _LOCATION if name in values})
            spool.add(values["ppe"], (self._sources.number_of(row), row.number, row.cells, tuple(values.values())))
        spool.finish()

    def __len__(self) -> int:
        return len(self._spool)

    def rows(self, position: int) -> list[Row]:
        found = []
        for source, number, cells, values in self._spool.group(position):
            table, fields = self._sources.listed[source]
            found.append(Row(table, number, cells, dict(zip(fields, values, strict=True))))
        return found
