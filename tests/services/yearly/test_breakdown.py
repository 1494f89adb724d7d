from models.results.summary import Selection
from models.rules.records import Scope
from presentation.tables import summary_tables
from services.documents import granting
from services.yearly import breakdown, summary
from tests.helpers import FAR, FLAT


def test_every_figure_is_the_sum_of_the_rows_behind_it(office):
    office.outage(Scope(line="L1"), cause="wichura")
    office.outage(FAR)
    office.outage(FLAT, "2025-02-01 08:00", "2025-02-01 10:00", True)
    office.outage(FAR, "2024-02-01 08:00", "2024-02-02 10:00")
    office.load("claims", f"PPE;Data wpływu;Dotyczy\n{FAR};2024-03-01;przerwy\n{FAR};2025-06-20;przerwy")
    granting.issue_due(office.register, 2025)
    found = summary.summary(office.register, Selection(2025))
    tables = summary_tables.sections(found)
    assert tables["bases"].rows[-1].cells[1:] == (4, 15, 0, 60, 0, 1, 1, 1, 0, 75)
    for name, table in tables.items():
        for at_column, column in enumerate(table.columns):
            for row in (row for row in table.rows if column.type == "integer" and row.cells[at_column] != ""):
                wanted = row.key._replace(**column.narrow or {})
                if wanted.rows == "bonifications":
                    behind = breakdown.bonifications(found, wanted)
                elif wanted.rows == "cases":
                    behind = breakdown.cases(found, wanted)
                elif wanted.rows == "outages":
                    behind = breakdown.outages(office.register, found, wanted)
                else:
                    behind = breakdown.interruptions(office.register, found, wanted)
                assert len(behind) == row.cells[at_column], (name, column.title)
