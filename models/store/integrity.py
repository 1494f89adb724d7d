"""Looks for damage in a register, and for letters that no longer match what was issued."""

from collections.abc import Iterator

from sqlalchemy import Connection, func, select

from models.errors import Progress
from models.results.soundness import Soundness
from models.store import copying, letters, numbering, points, schema
from models.store import tables as t
from models.store.sql import on_server
from resources.i18n import _


def _letter_problems(connection: Connection, count: int, progress: Progress) -> Iterator[str]:
    letter = t.Letter
    sums = select(t.LedgerEntry.letter_id, func.sum(t.LedgerEntry.difference)).group_by(t.LedgerEntry.letter_id)
    granted = dict(connection.execute(sums.where(t.LedgerEntry.reverses_id.is_(None))).all())
    query = select(letter.id, letter.number, letter.figures, letter.pdf, letter.checksum, letter.amount)
    for done, row in enumerate(connection.execute(query.execution_options(yield_per=100))):
        progress(done, count)
        if not isinstance(row.pdf, bytes) or letters.checksum(row.number, row.figures, row.pdf) != row.checksum:
            yield _("Letter {number} does not match its checksum.", number=row.number)
        elif row.amount != granted.get(row.id):
            yield _("Letter {number} does not match the amounts recorded for it.", number=row.number)


def _numbering_problems(connection: Connection) -> Iterator[str]:
    for year in numbering.years_with_gaps(connection):
        yield _("The letters of {year} have a gap in their numbers.", year=year)
    recorded = connection.scalar(select(func.max(t.History.entity_id)).where(t.History.entity == "letter")) or 0
    if recorded > letters.last_id(connection):
        yield _("The history names letters that are no longer stored.")


def inspect(connection: Connection, progress: Progress) -> Soundness:
    if not schema.is_sound(connection, thorough=True):
        return Soundness(0, [_("The database file is damaged. Restore a backup.")])
    problems = []
    if on_server(connection):
        for table in copying.TABLES:  # The server reports a damaged page when it is read.
            connection.execute(select(*(func.count(column) for column in table.c)))
    elif connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        problems.append(_("Some records refer to others that do not exist."))
    if points.without_contract(connection):
        problems.append(_("A delivery point, or a customer who was granted something, has no contract."))
    count = connection.scalar(select(func.count(t.Letter.id))) or 0
    problems += _letter_problems(connection, count, progress)
    problems += _numbering_problems(connection)
    return Soundness(count, problems)
