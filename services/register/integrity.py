"""Verifying a register and every letter in it."""

from typing import NamedTuple

from sqlalchemy import Connection, func, select

from models.errors import Progress, no_progress
from models.store import copying, letters, schema
from models.store import tables as t
from models.store.sql import on_server
from resources.i18n import _
from services.register.register import Register


class Findings(NamedTuple):
    letters: int
    problems: list[str]


def inspect(connection: Connection, progress: Progress) -> Findings:
    letter, problems = t.Letter, []
    if not schema.is_sound(connection, thorough=True):
        return Findings(0, [_("The database file is damaged. Restore a backup.")])
    if on_server(connection):
        for table in copying.TABLES:  # The server reports a damaged page when it is read.
            connection.execute(select(*(func.count(column) for column in table.c)))
    elif connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        problems.append(_("Some records refer to others that do not exist."))
    sums = select(t.LetterGrant.letter_id, func.sum(t.LetterGrant.difference)).group_by(t.LetterGrant.letter_id)
    granted, count = (
        {row[0]: row[1] for row in connection.execute(sums)},
        connection.scalar(select(func.count(letter.id))) or 0,
    )
    query = select(letter.id, letter.number, letter.figures, letter.pdf, letter.checksum, letter.amount)
    for done, row in enumerate(connection.execute(query.execution_options(yield_per=100))):
        progress(done, count)
        if not isinstance(row.pdf, bytes) or letters.checksum(row.number, row.figures, row.pdf) != row.checksum:
            problems.append(_("Letter {number} does not match its checksum.", number=row.number))
        elif row.amount != granted.get(row.id):
            problems.append(_("Letter {number} does not match the amounts recorded for it.", number=row.number))
    for year, number, highest in connection.execute(
        select(letter.year, func.count(), func.max(letter.serial)).group_by(letter.year)
    ):
        if number != highest:
            problems.append(_("The letters of {year} have a gap in their numbers.", year=year))
    recorded = connection.scalar(select(func.max(t.History.entity_id)).where(t.History.entity == "letter")) or 0
    if recorded > letters.last_id(connection):
        problems.append(_("The history names letters that are no longer stored."))
    return Findings(count, problems)


def check(register: Register, progress: Progress = no_progress) -> Findings:
    with register.read() as connection:
        return inspect(connection, progress)
