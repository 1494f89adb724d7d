"""History entries outlive the fields that they were written with."""

import json

from models.store import history
from services.recording import points
from services.transfer.imports.undo import undo
from tests.helpers import HOME, at


def forget(monkeypatch, *names):
    """Write the history as a version that did not have these fields yet."""

    def older(image):
        kept = {name: value for name, value in image.items() if name not in names}
        return kept | {"stages": list(map(older, kept["stages"]))} if "stages" in kept else kept

    monkeypatch.setattr(history, "_json", lambda image: json.dumps(older(image), default=str) if image else "")


def test_a_changed_record_keeps_the_fields_that_its_entry_lacks(office, monkeypatch):
    forget(monkeypatch, "email", "voltage")
    report = office.load(
        "points", f"PPE;Odbiorca;Napięcie;Grupa;Miejscowość\n{HOME};Odbiorca Żółty;nN;V;Zgierz", replace="błąd"
    )
    undo(office.register, report.batch_id)
    values = points.form_values(office.register, 1)
    assert (values["town"], values["email"], values["voltage"]) == ("Łódź", "zolty@poczta.example", "nN")


def test_an_outage_comes_back_without_the_fields_that_its_entry_lacks(office, monkeypatch):
    row = f"Numer;Rodzaj;PPE;Początek;Koniec\nA1;awaria;{HOME};2025-06-10 08:00;2025-06-10 "
    office.load("outages", row + "10:00")
    forget(monkeypatch, "individual_notice", "exclusion")
    undo(office.register, office.load("outages", row + "12:00", replace="błąd").batch_id)
    assert office.cuts() == [(HOME, at("2025-06-10 08:00"), at("2025-06-10 10:00"), False)]
