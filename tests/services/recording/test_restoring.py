from models.errors import Conflict
from models.rules.records import Scope
from services.recording import restoring
from tests.helpers import FIRM, FLAT, HOME, at, refused


def test_an_outage_is_restored_in_stages(office):
    outage = office.outage(Scope(line="L1"), end=None)
    restoring.restore(office.register, outage, at("2025-06-10 10:00"), [Scope(station="Łąkowa", circuit="1")])
    assert [each.scope.ppe for each in restoring.still_off(office.register, outage.id) if each.contract] == [FLAT, FIRM]
    assert isinstance(refused(restoring.restore, office.register, outage, at("2025-06-11 14:00")), Conflict)
    restoring.restore(office.register, office.opened(outage.id), at("2025-06-11 14:00"))
    assert {code: end for code, _start, end, _planned in office.cuts()} == {
        HOME: at("2025-06-10 10:00"),
        FLAT: at("2025-06-11 14:00"),
        FIRM: at("2025-06-11 14:00"),
    }
