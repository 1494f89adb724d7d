"""A year's interruptions, point by point."""

from datetime import date

from models.errors import Progress, no_progress
from models.results.points import PointInterruption
from models.rules.terms import CLASSES
from models.store import points
from services import forms
from services.register import legal_figures
from services.register.register import Register
from services.settlement.years import Years


def of_year(
    register: Register, year: int, ppe: str | None = None, as_of: date | None = None, progress: Progress = no_progress
) -> list[PointInterruption]:
    """By PPE, in time order."""
    with register.read() as connection:
        chosen = None if ppe is None else [forms.point_id(connection, ppe)]
        codes = points.codes(connection, chosen)
        years = Years(connection, legal_figures.law_in_use(connection), register.when(as_of), progress, chosen)
        cuts, log = years.interruptions(year)
    rows = zip(cuts.point.tolist(), cuts.records(log), cuts.duration_class.tolist(), strict=True)
    listed = [PointInterruption(codes[point_id], cut, CLASSES[position]) for point_id, cut, position in rows]
    return sorted(listed, key=lambda row: row.ppe)
