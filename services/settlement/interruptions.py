"""A year's interruptions, point by point."""

from datetime import date

from models.errors import Progress, no_progress
from models.rules.interruptions import Interruption
from models.rules.records import Point
from models.store import facts as stored_facts
from models.store import points
from services import forms
from services.register import legal_figures
from services.register.register import Register
from services.settlement import scan


def interruptions(
    register: Register, year: int, ppe: str | None = None, as_of: date | None = None, progress: Progress = no_progress
) -> list[tuple[str, Interruption]]:
    with register.read() as connection:
        chosen = None if ppe is None else [forms.point_id(connection, ppe)]
        if chosen:
            codes = {each.id: each.ppe for each in stored_facts.having(connection, Point, "id", chosen)}
        else:
            codes = {point_id: code for code, point_id in points.ids_by_ppe(connection).items()}
        found = scan.groups(
            connection,
            year,
            legal_figures.law_in_use(connection),
            register.when(as_of).now,
            point_ids=chosen,
            progress=progress,
        )
        by_point = {codes[point_id]: group.interruptions for group in found for point_id in group.point_ids}
    return [(code, each) for code in sorted(by_point) for each in by_point[code]]
