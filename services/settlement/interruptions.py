"""A year's interruptions, point by point."""

from datetime import date

from models.errors import Progress, no_progress
from models.results.points import PointInterruption
from models.rules.codes import DurationClass
from models.rules.interruptions import Interruption
from models.rules.records import Point
from models.store import facts as stored_facts
from models.store import points
from services import forms
from services.register import legal_figures
from services.register.register import Register
from services.settlement import scan


def of_year(
    register: Register, year: int, ppe: str | None = None, as_of: date | None = None, progress: Progress = no_progress
) -> list[PointInterruption]:
    with register.read() as connection:
        law = legal_figures.law_in_use(connection)
        if ppe is None:
            chosen = None
            codes = {point_id: code for code, point_id in points.ids_by_ppe(connection).items()}
        else:
            chosen = [forms.point_id(connection, ppe)]
            codes = {each.id: each.ppe for each in stored_facts.having(connection, Point, "id", chosen)}
        now = register.when(as_of).now
        by_point: dict[str, list[tuple[Interruption, DurationClass]]] = {}
        for group in scan.groups(connection, year, law, now, point_ids=chosen, progress=progress):
            classified = [(each, law.terms_at(each.start).classify(each.length)) for each in group.interruptions]
            by_point |= {codes[point_id]: classified for point_id in group.point_ids}
    return [PointInterruption(code, *each) for code in sorted(by_point) for each in by_point[code]]
