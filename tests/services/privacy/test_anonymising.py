from datetime import date

import pytest
from sqlalchemy import select
from sqlalchemy.exc import IntegrityError

from models.errors import Refusal
from models.results.letters import Delivery
from models.roles import Role
from models.searching import Query
from models.store import erasing, ledger, letters
from models.store import tables as t
from presentation.tables import history_tables
from services import search
from services.administration import backups, server_setup
from services.administration.backups import restore
from services.dispatch import announcing, calls
from services.documents import archive, granting, handover
from services.privacy import anonymising, customers
from services.recording import facts, points
from services.settlement import settling
from services.transfer import exports
from services.transfer.imports import run, undo
from tests.helpers import FIRM, at, refused
from tests.services.helpers import digests, grant, issue
from tests.services.privacy import tenants
from tests.services.privacy.tenants import LAPSED, PLANTED, RENTED, THE_NEXTS, dump, former_tenant, found_in, traces

SECRET = "bardzo-tajne-haslo"


def anonymise(office, customer_id, reason="retencja"):
    return anonymising.anonymise(office.register, customer_id, reason)


def figures(office):
    accounts = settling.accounts(office.register)
    return [(each.owed, each.granted, each.handed_over) for each in accounts if not each.is_empty], office.cuts()


def is_sound(office):
    return not backups.check(office.register).problems


def test_every_trace_goes_and_the_figures_stay(office):
    customer_id, _letter_id = former_tenant(office)
    before = figures(office)
    assert traces(office.register) == list(PLANTED)
    done = anonymise(office, customer_id, "wniosek: Zenobia Kwiatkowska")
    assert traces(office.register) == [] and done.compacted and b"%PDF" not in dump(office.register)
    assert found_in(dump(office.register), THE_NEXTS) == list(THE_NEXTS)
    assert figures(office) == before and is_sound(office)
    rows = history_tables.history(search.search_history(office.register, Query())).rows
    assert ("Customer: anonymised", "wniosek: (usunięto)") in [each.cells[2:4] for each in rows]
    with pytest.raises((Refusal, IntegrityError)), office.register.write(None) as change:
        change.connection.exec_driver_sql("DELETE FROM history")


def test_the_refusal_names_all_that_is_in_the_way(office):
    register = office.register
    customer_id = tenants.move_in(office)
    assert "has not ended" in str(refused(anonymise, office, customer_id))
    letter_id = tenants.live(office, customer_id)
    facts.save(register, "breaches", {"ppe": RENTED, "standard": "1", "day": "2025-06-25"})
    grant(office)
    office.outage(RENTED, "2025-05-01 08:00", "2025-05-02 14:00")
    facts.save(register, "claims", {"ppe": RENTED, "received": "2025-06-30", "topic": "napięcie"})
    calls.log(register, points.form_values(register, customer_id)["point_id"], {})
    tenants.mail(office, letter_id, Delivery.WAITING)
    tenants.move_out(office)
    tenants.case(office, "2025-09-11", "cudza, otwarta")
    before = digests(register)
    text = str(refused(anonymise, office, customer_id))
    for part in ("2031-12-31", "not settled", "2025-06-30 is not closed", "1 amount is", "1 call is", "1 message is"):
        assert part in text
    assert "2025-09-11" not in text and digests(register) == before


def test_it_needs_the_lapse_a_reason_and_an_administrator(local):
    customer_id, _letter_id = former_tenant(local)
    local.clock.now = at("2031-12-31 23:59")
    assert anonymising.prospect(local.register, customer_id).not_before == date(2032, 1, 1)
    refused(anonymise, local, customer_id)
    local.clock.now = at(LAPSED)
    assert "reason" in str(refused(anonymise, local, customer_id, " "))
    local.register.roles = frozenset({Role.CARE})
    assert "role" in str(refused(anonymise, local, customer_id))


def test_a_failure_leaves_the_data_and_its_protection(office, monkeypatch):
    customer_id, _letter_id = former_tenant(office)
    before = digests(office.register)
    monkeypatch.setattr(erasing, "cut_out_mentions", lambda *_arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        anonymise(office, customer_id)
    assert digests(office.register) == before
    with pytest.raises((Refusal, IntegrityError)), office.register.write(None) as change:
        change.connection.exec_driver_sql("DELETE FROM history")


def test_a_reader_that_holds_the_old_bytes_is_reported_and_a_second_run_clears_them(local):
    customer_id, _letter_id = former_tenant(local)
    with local.register.read() as connection:
        letters.last_id(connection)
        first = anonymise(local, customer_id)
    second = anonymise(local, customer_id)
    assert (first.compacted, second.compacted, second.name) == (False, True, first.name)
    assert traces(local.register) == []


def test_a_letter_without_its_pdf_is_passed_over(local):
    customer_id, letter_id = former_tenant(local)
    local.outage(FIRM)
    (other,) = granting.issue_due(local.register, 2025).letters
    anonymise(local, customer_id)
    register, both = local.register, [letter_id, other.id]
    assert "was removed" in str(refused(archive.pdf, register, [letter_id]))
    with register.read() as connection:
        assert [bool(letter.blocks) for letter in letters.load(connection, both)] == [False, True]
    assert archive.pdf(register, both) == archive.pdf(register, [other.id])
    assert [len(save(register, both, local.folder)) for save in (archive.save_each, archive.save_drafts)] == [1, 1]
    with register.read() as connection:
        assert not announcing.is_current(connection, letters.load(connection, [letter_id])[0])


def test_two_anonymised_customers_stay_two_through_an_export(office, make_office):
    customer_id, _letter_id = former_tenant(office)
    next_id = customers.at_point(office.register, RENTED)[1].customer_id
    tenants.retype(office, next_id, "wyjazd", last_day="31.12.2025")
    names = [anonymise(office, each).name for each in (customer_id, next_id)]
    exports.export_all(office.register, office.folder / "out")
    copy = make_office(filled=False)
    copy.clock.now = office.clock.now
    assert run.run(copy.register, run.in_folder(office.folder / "out")).problems == []
    assert [each.customer for each in customers.at_point(copy.register, RENTED)] == names
    assert len(set(names)) == 2 and figures(copy) == figures(office)


def test_a_letter_to_several_customers_goes_with_the_last_of_them(office):
    customer_id, letter_id = former_tenant(office)
    register = office.register
    firm_id = customers.chosen(register, FIRM, None)
    tenants.retype(office, firm_id, "koniec", last_day="31.12.2025")
    claim_id = facts.save(
        register,
        "claims",
        {"ppe": FIRM, "received": "2025-06-20", "topic": "przerwy", "settled": "2025-07-01"},
        reason="ustnie",
    )
    tenants.put(office, t.CaseItem, claim_id=claim_id, letter_id=letter_id, text="", file_name="", data=b"")
    assert len(anonymise(office, customer_id).kept_letters) == 1 and archive.pdf(register, [letter_id])
    assert anonymise(office, firm_id).kept_letters == []
    assert traces(register) == [] and is_sound(office)


def test_a_letter_filed_in_the_next_customers_case_still_goes(local):
    customer_id, letter_id = former_tenant(local)
    claim_id = tenants.case(local, "2025-09-11", "cudza")
    tenants.put(local, t.CaseItem, claim_id=claim_id, letter_id=letter_id, text="", file_name="", data=b"")
    assert anonymise(local, customer_id).kept_letters == [] and traces(local.register) == []


def test_an_administrators_account_suffices_on_the_server(cluster, make_office):
    name = cluster.new_name()
    server_setup.set_up(cluster.url(name), None, f"{name}.admin", SECRET)
    customer_id, _letter_id = former_tenant(make_office(cluster.url(name)))
    office = make_office(cluster.url(name, f"{name}.admin", SECRET), filled=False)
    office.clock.now = at(LAPSED)
    assert anonymise(office, customer_id).compacted
    assert traces(office.register) == [] and is_sound(office)


def test_undoing_imports_brings_nothing_back(office):
    customer_id, _letter_id = former_tenant(office)
    anonymise(office, customer_id)
    for batch in [each for each in undo.past(office.register) if "points" in each.datasets][:2]:
        assert "Later work" in str(refused(undo.undo, office.register, batch.id, "próba"))
    assert traces(office.register) == []


@pytest.mark.parametrize("taken", ["before moving in", "before the letter", "before leaving", "after leaving"])
def test_a_restore_brings_nothing_back(office, taken):
    def back_up(moment):
        if moment == taken:
            backups.backup(office.register, office.folder / "backup.sqlite")

    back_up("before moving in")
    customer_id = tenants.move_in(office)
    back_up("before the letter")
    tenants.live(office, customer_id)
    back_up("before leaving")
    tenants.move_out(office)
    back_up("after leaving")
    office.clock.now = at(LAPSED)
    name = anonymise(office, customer_id).name
    for _again in range(2):
        restore(office.register, office.folder / "backup.sqlite")
        assert traces(office.register) == [] and is_sound(office)
        first = customers.at_point(office.register, RENTED)[0]
        assert first.customer.split()[:3] == name.split()[:3] and first.last_day == date(2025, 7, 31)
        with office.register.read() as connection:
            assert connection.scalars(select(t.LetterEvent.event)).all() == ["returned"]
            assert ledger.everything(connection) and not handover.waiting(office.register)


def test_a_restore_does_not_take_a_living_customer_for_an_anonymised_one(local):
    register = local.register
    backup = backups.backup(register, local.folder / "backup.sqlite")
    tenants.retype(local, customers.chosen(register, FIRM, None), "data", first_day="01.01.2015")
    local.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Umowa do\n{FIRM};Dawna Firma;SN;III;2014-12-31")
    anonymise(local, customers.at_point(register, FIRM)[0].customer_id)
    restore(register, backup)
    assert [each.customer for each in customers.at_point(register, FIRM)] == ["Firma Testowa"]


def test_a_restore_carries_what_became_of_letters(office):
    office.outage(FIRM)
    (letter,) = issue(office)
    event = {"letter_id": letter.id, "day": date(2025, 7, 1), "text": "R 1"}
    tenants.put(office, t.LetterEvent, event="posted", **event)
    backup = backups.backup(office.register, office.folder / "backup.sqlite")
    tenants.put(office, t.LetterEvent, event="returned", **event)
    tenants.put(office, t.LetterEvent, event="posted", **event)
    before = digests(office.register)["letter_event"]
    restore(office.register, backup)
    assert digests(office.register)["letter_event"] == before
