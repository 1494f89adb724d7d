"""A point with a former customer, who has left a trace in every table, and their successor."""

from datetime import date
from pathlib import Path

from sqlalchemy import insert, select

from models.results.letters import Delivery, Message
from models.store import copying, messages
from models.store import tables as t
from models.store.sql import next_id
from models.text import fold
from services.dispatch import calls
from services.documents import handover
from services.privacy import customers
from services.recording import facts, points
from services.settlement import manual_entries
from tests.helpers import at, ppe
from tests.services.helpers import grant, texts

RENTED = ppe(20)
HEADER = (
    "PPE;Odbiorca;Adres;Kod pocztowy;Miejscowość;Napięcie;Grupa;Zużycie roczne;Umowa od;Umowa do;NIP;E-mail;Telefon;"
    "Adres korespondencyjny;Konsument\n"
)
FORMER = (
    f"{RENTED};Zenobia Kwiatkowska;ul. Tajemna 7;91-777;Skrytów;nN;V;8760;2024-01-01;{{}};7792369887;"
    "zenobia@poczta.example;601987654;skrytka 4412;tak\n"
)
NEXT = f"{RENTED};Nikodem Następny;ul. Jawna 1;90-001;Łódź;nN;V;8760;2025-08-01;;;nikodem@poczta.example;;;\n"
PLANTED = (
    *("Zenobia", "Kwiatkowska", "Kwiatkowsky", "Tajemna", "91-777", "Skrytów", "7792369887", "601987654"),
    *("skrytka 4412", "sekret"),
)
THE_NEXTS = ("Nikodem", "Jawna", "cudza")
LAPSED = "2032-01-01 12:00"


def put(office, model, **values):
    with office.register.write(None) as change:
        row_id = next_id(change.connection, t.table(model))
        values = {"id": row_id, "who": "ktoś", "at": change.at} | values
        change.connection.execute(insert(t.table(model)).values(values))
    return row_id


def retype(office, customer_id, reason, **changes):
    original = points.form_values(office.register, customer_id)
    points.save(office.register, texts(original, **changes), original, reason)


def case(office, day, note, **more):
    typed = {"ppe": RENTED, "received": day, "topic": "przerwy", "note": note}
    return facts.save(office.register, "claims", typed | more, reason="ustnie" if "settled" in more else "")


def mail(office, letter_id, state=Delivery.ACCEPTED):
    with office.register.write(None) as change:
        message = Message(letter_id, "zenobia@poczta.example", f"<{state}@x>", state, change.at, "ktoś", "250 sekret")
        (message,) = messages.add(change.connection, [message])
        change.log("added", "message", message.id, after={"email": message.recipient})


def move_in(office):
    office.load("points", office.file(HEADER + FORMER.format(""), "Zenobia Kwiatkowska.csv"))
    customer_id = customers.chosen(office.register, RENTED, None)
    retype(office, customer_id, "sekret: literówka", customer="Zenobia Kwiatkowsky")
    retype(office, customer_id, "sekret: jednak nie", customer="Zenobia Kwiatkowska")
    return customer_id


def live(office, customer_id):
    """Gives the letter."""
    register = office.register
    office.correct(office.outage(RENTED), "dzwoniła Zenobia Kwiatkowska", end="2025-06-11 15:00")
    office.load("consumption", f"PPE;Od;Do;Energia [kWh]\n{RENTED};2025-03-01 00:00;2025-03-01 01:00;1,234")
    claim_id = case(office, "2025-06-20", "sekret we wniosku")
    mistaken = facts.form_values(register, "claims", case(office, "2025-06-21", "sekret usunięty"))
    facts.remove(register, "claims", mistaken, "sekret: pomyłka")
    put(office, t.CaseItem, claim_id=claim_id, text="<b>sekret</b> w notatce", file_name="", data=b"")
    put(office, t.CaseItem, claim_id=claim_id, text="", file_name="../sekret.png", data=b"sekret skanu " * 2000)
    facts.save(register, "breaches", {"ppe": RENTED, "standard": "1", "day": "2025-06-12", "note": "sekret naruszenia"})
    owed = next(each for each in office.owed(RENTED) if each.excess)
    manual_entries.enter_by_hand(register, owed, {"amount": "40", "energy_kwh": "", "note": "sekret kwoty"})
    point_id = points.form_values(register, customer_id)["point_id"]
    typed = {"phone": "601 987 654", "note": "sekret w rozmowie"}
    call_ids = [calls.log(register, point_id, typed), calls.log(register, None, typed | {"place": "Tajemna"})]
    calls.close(register, call_ids, "sekret załatwiony")
    grant(office, "sekret decyzji")
    with register.read() as connection:
        letter_id = connection.scalar(select(t.Letter.id).where(t.Letter.customer_id == customer_id))
    put(office, t.LetterEvent, letter_id=letter_id, event="returned", day=date(2025, 7, 1), text="sekret zwrotu")
    mail(office, letter_id)
    handover.hand_over(register, office.folder / "billing.csv")
    return letter_id


def move_out(office):
    office.clock.now = at("2025-09-20 12:00")
    office.load("points", HEADER + FORMER.format("2025-07-31") + NEXT, replace="zmiana najemcy")
    office.outage(RENTED, "2025-09-01 08:00", "2025-09-01 09:00")
    office.load("consumption", f"PPE;Od;Do;Energia [kWh]\n{RENTED};2025-09-02 00:00;2025-09-02 01:00;9,876")
    claim_id = case(office, "2025-09-10", "cudza sprawa", settled="2025-09-15")
    put(office, t.CaseItem, claim_id=claim_id, text="cudza notatka", file_name="cudza.png", data=b"cudza")


def former_tenant(office):
    """Gives their id and their letter's, once their claims have lapsed."""
    customer_id = move_in(office)
    letter_id = live(office, customer_id)
    move_out(office)
    office.clock.now = at(LAPSED)
    return customer_id, letter_id


def found_in(data, values=PLANTED):
    lowered = data.lower()
    return [each for each in values if any(form.encode().lower() in lowered for form in (each, fold(each)))]


def dump(register):
    with register.read() as connection:
        rows = [tuple(row) for table in copying.TABLES for row in connection.execute(select(table))]
    return repr(rows).encode()


def traces(register):
    """The planted values that any table, or the SQLite file and its WAL, still holds."""
    path = register.database.path
    beside = [Path(f"{path}{suffix}") for suffix in ("", "-wal")] if path else []
    return found_in(dump(register) + b"".join(each.read_bytes() for each in beside if each.exists()))
