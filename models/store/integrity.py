"""Looks for damage in a register, and for letters that no longer match what was issued."""

from collections.abc import Iterator

from sqlalchemy import Connection, func, select

from models.errors import Progress
from models.results.soundness import Soundness
from models.store import copying, letters, schema
from models.store import tables as t
from models.store.sql import on_server
from resources.i18n import _


def _letter_problems(connection: Connection, count: int, progress: Progress) -> Iterator[str]:
    letter = t.Letter
    sums = select(t.LetterGrant.letter_id, func.sum(t.LetterGrant.difference)).group_by(t.LetterGrant.letter_id)
    granted = dict(connection.execute(sums).all())
    query = select(letter.id, letter.number, letter.figures, letter.pdf, letter.checksum, letter.amount)
    for done, row in enumerate(connection.execute(query.execution_options(yield_per=100))):
        progress(done, count)
        if not isinstance(row.pdf, bytes) or letters.checksum(row.number, row.figures, row.pdf) != row.checksum:
            yield _("Letter {number} does not match its checksum.", number=row.number)
        elif row.amount != granted.get(row.id):
            yield _("Letter {number} does not match the amounts recorded for it.", number=row.number)


def _numbering_problems(connection: Connection) -> Iterator[str]:
    by_year = select(t.Letter.year, func.count(), func.max(t.Letter.serial)).group_by(t.Letter.year)
    for year, count, highest in connection.execute(by_year):
        if count != highest:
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
    count = connection.scalar(select(func.count(t.Letter.id))) or 0
    problems += _letter_problems(connection, count, progress)
    problems += _numbering_problems(connection)
    return Soundness(count, problems)
