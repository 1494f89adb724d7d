from datetime import date

from models.rules.records import Scope
from presentation.tables import outage_tables
from services.recording import notices
from tests.helpers import FIRM


def test_the_dashboard_warns_until_each_form_of_notice_is_given(office):
    outage = office.outage(
        Scope(line="L1"), "2025-07-08 08:00", "2025-07-08 10:00", True, public_notice=date(2025, 7, 1)
    )
    assert [row.cells[1:4] for row in outage_tables.notices(notices.due(office.register), date(2025, 7, 1)).rows] == [
        (date(2025, 7, 3), "days left: 2", "individual")
    ]
    office.correct(outage, individual_notice=date(2025, 7, 1))
    assert notices.due(office.register) == [] and FIRM not in office.cuts()
