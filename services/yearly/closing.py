"""Closing a year, and reopening it. While it is closed, the table for the website is the stored one."""

from collections.abc import Iterator

from models.errors import Progress, Refusal, no_progress
from models.results.questions import Question
from models.results.summary import Closing, Selection
from models.roles import Role
from models.rules.indices import Indices
from models.store import closings, outages
from models.store.database import Connection
from presentation import explain, formats
from reports import publication
from resources.i18n import N_, _, n_
from services.register.register import Register, When
from services.register.settings import stationery
from services.yearly import year_end
from services.yearly.summary import calculate


def _unsettled(connection: Connection, year: int, when: When) -> Iterator[Question]:
    for outage, stages in year_end.unsettled(connection, year, when.now):
        count = len({point_id for members in outages.members(connection, stages) for point_id in members})
        start = min(stage.start for stage in stages)
        if any(stage.under_way(when.now) for stage in stages):
            text = N_(
                "Outage {number} of {start} has no end. The figures of {year} would count {length} for {customers}."
            )
        else:
            text = N_(
                "Nobody confirmed planned work {number} of {start}. The figures of {year} would count {length} for "
                "{customers}."
            )
        effect = _(
            text,
            number=outage.number or f"#{outage.id}",
            start=formats.moment(start),
            year=year,
            length=formats.duration(formats.to_minute(max(stage.end or when.now for stage in stages)) - start),
            customers=n_("{count} affected customer", "{count} affected customers", count),
        )
        yield Question(effect, ("closing", year, *stages), action=_("Close the year"))


def close_year(
    register: Register, year: int, reason: str = "", progress: Progress = no_progress, shown: Indices | None = None
) -> None:
    """Keep the figures and the table as published. Closing again needs a reason, and the earlier closing stays.

    `shown` are the figures that the manager is looking at.
    """
    with register.write(Role.MANAGER, reason) as change:
        connection = change.connection
        when = register.when()
        if year >= when.today.year:
            raise Refusal(_("A year can be closed only after it has ended."))
        change.touches([year])
        summary = calculate(connection, Selection(year), when, progress)
        if not summary.indices.customers:
            raise Refusal(explain.summary_notice(summary))
        questions = list(_unsettled(connection, year, when))
        if shown and shown != summary.indices and not questions:  # An open outage moves them with the clock.
            raise Refusal(_("The figures have changed since they were shown. Look at them again before closing."))
        for question in questions:
            change.ask(question)
        pdf = publication.as_pdf(stationery(connection), summary)
        closing_id = closings.add(connection, year, Closing(change.who, change.at, summary.indices, pdf))
        year_end.forget_publication(change, year)
        change.log("closed", "closing", closing_id, after={"year": year})


def reopen_year(register: Register, year: int, reason: str) -> None:
    """The closing stays on record."""
    with register.write(Role.MANAGER, reason) as change:
        if year not in change.closed_years:
            raise Refusal(_("The year {year} is not closed.", year=year))
        change.need_reason()
        row_id = closings.reopen(change.connection, year, change.who, change.at, change.reason)
        year_end.forget_publication(change, year)
        change.log("reopened", "closing", row_id, after={"year": year})


def latest(register: Register, year: int) -> Closing | None:
    with register.read() as connection:
        return closings.latest(connection, year)
