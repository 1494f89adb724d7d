"""A name or a contact goes from wherever it was typed."""

import json

import pytest
from sqlalchemy import select, update

from models.rules import anonymity
from models.searching import Query
from models.store import copying, history, letters
from models.store import tables as t
from services.administration import backups
from services.administration.backups import restore
from services.dispatch import calls
from services.documents import archive, granting
from services.privacy import anonymising, customers
from services.recording import facts, lookups
from services.transfer.imports import undo
from tests.helpers import FAR, FIRM, HOME, at
from tests.services.privacy import tenants
from tests.services.privacy.tenants import LAPSED, RENTED, dump, former_tenant, traces

MENTION = "zgłosiła Zenobia Kwiatkowska, tel. 601987654"
CONTRACT = {
    "customer": "Żaneta Łącka",
    "phone": "+48 601 987 654, 42 123-45-67 (praca)",
    "nip": "PL 779-236-98-87",
    "email": "zl@poczta.example; inna@poczta.example",
}


@pytest.mark.parametrize(
    "typed",
    [
        *("Żaneta Łącka", "ZANETA  LACKA", "Łącka, Żaneta", "żaneta_łącka", "Żaneta\nŁącka", "inna@poczta.example"),
        *("601987654", "601-987-654", "+48601987654", "421234567", "7792369887", "779 236 98 87"),
    ],
)
def test_an_identifier_is_found_however_it_is_typed(typed):
    mention = anonymity.pattern(anonymity.identifiers([CONTRACT]))
    assert anonymity.redacted(f"a: {typed}.", mention) == "a: (usunięto)."
    assert json.loads(anonymity.redacted(json.dumps({"a": [typed, 1]}), mention)) == {"a": ["(usunięto)", 1]}


@pytest.mark.parametrize("typed", ["Żaneta Łąckawska", "Żaneta", "590601987654000016", "6019876540", "[1", "praca"])
def test_other_text_stays(typed):
    assert anonymity.redacted(typed, anonymity.pattern(anonymity.identifiers([CONTRACT]))) == typed


def plant(office):
    """In records that are not the customer's."""
    register = office.register
    for code in (RENTED, FIRM):
        outage = office.outage(
            code, "2025-05-01 08:00", "2025-05-02 14:00" if code == FIRM else "2025-05-01 09:00", cause=MENTION
        )
    office.correct(outage, MENTION, end="2025-05-02 15:00")
    tenants.put(office, t.OutageNote, outage_id=outage.id, text=MENTION)
    log = office.file(
        f"Rodzaj;PPE;Początek;Koniec\nawaria;{FAR};2025-04-01 08:00;2025-04-01 09:00", "Kwiatkowska_Zenobia.csv"
    )
    undo.undo(register, office.load("outages", log, constants={"Przyczyna": MENTION}).batch_id, MENTION)
    with register.write(None) as change:
        history.save_mapping(change.connection, "a", json.dumps({"constants": {"cause": MENTION}}))
        history.save_mapping(change.connection, "b", json.dumps({"decimal": "comma"}))
    facts.save(register, "claims", {"ppe": HOME, "received": "2025-06-20", "topic": "przerwy", "note": MENTION})
    calls.log(register, None, {"phone": "500 000 000", "place": "obok Zenobia Kwiatkowska", "note": MENTION})


def test_no_column_of_any_table_and_no_byte_of_the_file_keeps_them(office):
    customer_id, _letter_id = former_tenant(office)
    plant(office)
    cuts = office.cuts()
    anonymising.anonymise(office.register, customer_id, "retencja")
    assert traces(office.register) == [] and office.cuts() == cuts and not backups.check(office.register).problems
    assert len(lookups.search_outages(office.register, Query("zgłosiła")).items) == 2
    with office.register.read() as connection:
        assert list(history.saved_mappings(connection)) == ["b"]


def test_anothers_letter_that_quotes_them_is_named_and_survives_a_restore(local):
    customer_id, _letter_id = former_tenant(local)
    register = local.register
    local.outage(FIRM)
    (letter,) = granting.issue_due(register, 2025).letters
    with register.write(None) as change, copying.unprotected(change.connection):
        figures, pdf = json.dumps({"cause": MENTION}), archive.pdf(register, [letter.id])
        values = {"figures": figures, "pdf": pdf, "checksum": letters.checksum(letter.number, figures, pdf)}
        change.connection.execute(update(t.Letter).where(t.Letter.id == letter.id).values(values))
    backup = backups.backup(register, local.folder / "backup.sqlite")
    assert anonymising.anonymise(register, customer_id, "retencja").quoting_letters == [letter.number]
    restore(register, backup)
    assert traces(register) == [] and not backups.check(register).problems


def test_a_namesake_keeps_their_own_records(local):
    local.amend(HOME, customer="Zenobia Kwiatkowska")
    customer_id, _letter_id = former_tenant(local)
    plant(local)
    anonymising.anonymise(local.register, customer_id, "retencja")
    with local.register.read() as connection:
        assert "zgłosiła Zenobia Kwiatkowska, tel. (usunięto)" in connection.scalars(select(t.Claim.note)).all()
        causes = dict(connection.execute(select(t.Stage.ppe, t.Stage.cause).where(t.Stage.cause != "")).all())
    assert causes[RENTED] == "zgłosiła (usunięto), tel. (usunięto)" and b"601987654" not in dump(local.register)


def test_a_name_that_is_an_everyday_word_stays_in_outages_elsewhere(local):
    local.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Umowa do\n{RENTED};Burza;nN;V;2025-06-30")
    for code in (RENTED, HOME):
        local.outage(code, end="2025-06-10 09:00", cause="Burza")
    local.clock.now = at(LAPSED)
    anonymising.anonymise(local.register, customers.chosen(local.register, RENTED, None), "retencja")
    with local.register.read() as connection:
        assert dict(connection.execute(select(t.Stage.ppe, t.Stage.cause)).all()) == {
            RENTED: "(usunięto)",
            HOME: "Burza",
        }
