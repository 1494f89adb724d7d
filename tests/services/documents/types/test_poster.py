from models.rules.records import Scope
from services.documents import archive
from services.documents.types import poster
from tests.helpers import ppe
from tests.services.helpers import send_out


def test_a_poster_lists_houses_in_order_without_flats(local):
    places = [
        ("ul. Polna 10", "Łódź"),
        ("ul. Polna 9/3", "Łódź"),
        ("ul. Polna 9 m. 4", "Łódź"),
        ("ul. Polna 2A", "Łódź"),
        ("ul. Łąkowa 1 lok. 2", "Łódź"),
        ("Młyn", "Malbork"),
        ("", "Lublin"),
    ]
    rows = [f"{ppe(20 + index)};A;nN;V;Park;{address};{town}" for index, (address, town) in enumerate(places)]
    local.load("points", "\n".join(["PPE;Odbiorca;Napięcie;Grupa;Stacja;Adres;Miejscowość", *rows]))
    outage = local.outage(Scope(station="Park"), "2025-07-10 08:00", "2025-07-10 12:00", True, cause="remont")
    (letter,) = send_out(local, poster.plan(outage.id))
    assert archive.web_text(local.register, letter.id).split("\n\n")[1].splitlines() == [
        "W czwartek 10.07.2025 od 08:00 do 12:00",
        "Lublin",
        "Łódź: ul. Łąkowa 1; ul. Polna 2A, 9, 10",
        "Malbork: Młyn",
        "Powód: remont",
    ]
