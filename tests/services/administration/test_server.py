"""Roles, accounts and the connection, on PostgreSQL."""

from datetime import date

import pytest

from models.errors import Refusal, Unavailable
from models.roles import Role
from models.rules.records import Scope
from models.searching import Query
from models.store import copying
from services import search, suspensions
from services.administration import backups, server_setup, users
from services.administration.backups import restore
from services.administration.opening import open_register
from services.dispatch import addresses, calls, network, open_outages
from services.documents import granting, handover, issuing, letter_numbers
from services.documents.types import poster
from services.recording import facts, outages, planning
from services.register import error_log, preferences
from services.transfer.imports.undo import undo
from services.yearly import closing
from tests import profiles
from tests.helpers import FIRM, HOME, at, ppe, refused
from tests.services.documents import hub
from tests.services.hub import wire

SECRET = "bardzo-tajne-haslo"
WRITES = {
    "UPDATE stage SET cause = 'x'": {"dispatcher"},
    "DELETE FROM stage_point WHERE point_id = 0": {"dispatcher"},
    "UPDATE contract SET town = 'x'": {"care"},
    "UPDATE price SET source = 'x'": {"care"},
    "UPDATE profile SET retired = true": {"care"},
    "DELETE FROM claim": {"care"},
    "INSERT INTO letter SELECT id + 100, year, serial + 100, number, kind, day, point_id, "
    "outage_id, ppe, recipient, amount, who, at, search, checksum, figures, pdf, customer_id FROM letter": {"care"},
    "INSERT INTO closing VALUES (9, 2020, '', 0, '', '')": {"manager"},
    "UPDATE operator SET name = 'x'": set(),
    "DELETE FROM setting": set(),
    "UPDATE letter SET amount = 0": set(),
    "INSERT INTO ledger_entry SELECT (jsonb_populate_record(e, '{\"id\": 100}')).* FROM ledger_entry e": set(),
    "UPDATE ledger_entry SET difference = 0": set(),
    "DELETE FROM handed_entry": set(),
    "DELETE FROM number_mark": set(),
    "DELETE FROM hub_message": set(),
    "UPDATE hub_record SET returned = true": {"care"},
    "UPDATE suspension SET note = 'x'": {"dispatcher", "care"},
    "UPDATE point SET station = 'x'": {"dispatcher", "care"},
    "UPDATE point SET feed_group = 'x'": {"care"},
    "UPDATE area SET name = 'x'": {"dispatcher", "care"},
    "UPDATE phone_call SET note = 'x'": {"dispatcher", "care"},
    "UPDATE message SET detail = 'x'": {"dispatcher", "care"},
    "DELETE FROM message": set(),
    "DELETE FROM cause_code": {"dispatcher"},
    "DELETE FROM outage_work": {"dispatcher"},
    "UPDATE outage_note SET text = 'x'": set(),
    "DELETE FROM outage_generator": {"dispatcher"},
    "UPDATE shift_handover SET arriving = 'x'": {"dispatcher"},
    "DELETE FROM shift_handover": set(),
    "DELETE FROM history": set(),
    "TRUNCATE history": set(),
    "ALTER TABLE letter DISABLE TRIGGER permanent": set(),
    "CREATE TABLE own (a int)": set(),
    "SELECT end_connection(0)": set(),
    "SELECT save_account('ktos', NULL, ARRAY['administrator'], true)": set(),
}


@pytest.fixture
def staff(cluster, make_office):
    name = cluster.new_name()
    server_setup.set_up(cluster.url(name), None, f"{name}.admin", SECRET)
    admin = make_office(cluster.url(name, f"{name}.admin", SECRET))
    people = {"administrator": admin}
    for role in list(Role)[:-1]:
        users.save_user(admin.register, f"{name}.{role}", SECRET, [role])
        people[role] = make_office(cluster.url(name, f"{name}.{role}", SECRET), filled=False)
    return people


def test_customer_care_imports_profiles_and_a_dispatcher_calculates_with_them(staff):
    care, dispatcher = staff["care"], staff["dispatcher"]
    care.amend(FIRM, tariff_group="G11")
    dispatcher.outage(FIRM)
    report = care.load("profiles", profiles.text(profiles.days_of(2025)))
    assert dispatcher.states(FIRM) == [("due", "10.00")]
    undo(care.register, report.batch_id)
    assert dispatcher.states(FIRM) == [("due", "15.00")]


def test_care_exchanges_messages_and_a_dispatcher_carries_orders_out(staff):
    care, dispatcher = staff["care"], staff["dispatcher"]
    hub.give_eic(staff["administrator"])
    wire.receive(care, wire.case(), wire.order(), wire.order(FIRM, process=wire.uuid(5)))
    suspensions.suspend(dispatcher.register, 1, at("2025-06-24 09:00"), "reklamacja nie dotyczy wstrzymania")
    suspensions.decline(dispatcher.register, 2, {"code": "unable", "text": "Brak dostępu."})
    assert [each["number"] for each in wire.send(care)] == ["8.1.1.11", "8.1.1.7"]


def test_each_role_can_do_its_own_work_under_its_own_name(staff):
    dispatcher, care, manager = (staff[role] for role in list(Role)[:-1])
    assert [each.register.roles for each in (dispatcher, care, manager)] == [{role} for role in list(Role)[:-1]]
    dispatcher.outage(FIRM)
    issuing.issue(
        dispatcher.register, poster.plan(dispatcher.outage(HOME, "2025-08-01 08:00", "2025-08-01 10:00", True).id)
    )
    undo(
        dispatcher.register, dispatcher.load("outages", f"Rodzaj;PPE;Początek\nawaria;{HOME};2025-01-01 08:00").batch_id
    )
    undo(
        care.register,
        care.load("consumption", f"PPE;Od;Do;Energia\n{HOME};2025-06-01 00:00;2025-06-01 01:00;1").batch_id,
    )
    facts.save(care.register, "claims", {"ppe": HOME, "received": "2025-06-20", "topic": "przerwy"})
    assert granting.issue_due(care.register, 2025).letters[0].number == "BON/2025/00002"
    handover.hand_over(care.register, care.folder / "billing.csv")
    closing.close_year(manager.register, 2024)
    assert backups.backup(manager.register, manager.folder / "copy.sqlite").exists()
    assert {each.who for each in search.search_history(manager.register, Query()).items} == {
        each.register.user for each in staff.values()
    }
    restore(staff["administrator"].register, manager.folder / "copy.sqlite")
    assert backups.check(manager.register) == (2, [])


def test_the_server_refuses_each_role_what_it_may_not_do(staff):
    staff["administrator"].outage(FIRM)
    granting.issue_due(staff["administrator"].register, 2025)
    for statement, allowed in WRITES.items():
        succeeded = set()
        for role in list(Role)[:-1]:
            try:
                with staff[role].register.database.unlocked() as connection:  # It is rolled back.
                    connection.exec_driver_sql(statement)
                succeeded.add(role)
            except Refusal as refusal:
                assert "role does not allow" in str(refusal)
        assert succeeded == allowed, statement


def test_the_server_signs_the_history_itself(staff):
    care = staff["care"]
    account, care.register.user = care.register.user, "somebody else"
    facts.save(care.register, "claims", {"ppe": HOME, "received": "2025-06-20", "topic": "przerwy"})
    assert search.search_history(care.register, Query()).items[0].who == account


def test_accounts_are_managed_without_touching_the_rest_of_the_server(staff, cluster):
    admin, care = staff["administrator"].register, staff["care"].register
    assert "outside this register" in str(refused(users.save_user, admin, "postgres", SECRET, ["care"]))
    with pytest.raises(Refusal, match="role does not allow"), admin.read() as connection:
        connection.exec_driver_sql("SELECT save_account('postgres', NULL, ARRAY['care'], true)")
    assert "yourself" in str(refused(users.save_user, admin, admin.user, "", ["care"]))
    users.change_password(care, "nowe-tajne-haslo")
    refusal = refused(open_register, care.name, SECRET)
    assert "password" in str(refusal) and SECRET not in str(refusal)
    open_register(care.name, "nowe-tajne-haslo").close()
    users.save_user(admin, care.user, "", [], active=False)
    refused(open_register, care.name, "nowe-tajne-haslo")
    assert "tajne" not in (cluster.folder / "log").read_text("utf-8") + admin.name + str(
        search.search_history(admin, Query()).items
    )


def test_a_register_moves_to_the_server_and_equals_the_original(local, cluster, make_office, command):
    local.outage(FIRM)
    granting.issue_due(local.register, 2025)
    url = cluster.new_database()
    with local.register.read() as original:
        digests = copying.digests(original)
    assert command("--db", url, "server", "move", local.register.name).status == 0
    with make_office(url, filled=False).register.read() as moved:
        assert copying.digests(moved) == digests
    assert "not empty" in command("--db", url, "server", "move", local.register.name).err


def test_a_moved_file_issues_nothing_until_its_last_number_is_confirmed(local, cluster, make_office):
    local.outage(FIRM)
    moved = make_office(cluster.new_database(), filled=False).register
    server_setup.move(local.register.name, moved)
    (letter,) = granting.issue_due(moved, 2025).letters
    assert "moved to PostgreSQL" in letter_numbers.block_warning(local.register)
    with pytest.raises(Refusal, match="moved to PostgreSQL"):
        granting.issue_due(local.register, 2025)
    letter_numbers.confirm_last(local.register, [letter.number])
    assert granting.issue_due(local.register, 2025).letters[0].number == "BON/2025/00002"


def test_a_server_restart_is_survived(cluster, make_office):
    office = make_office(cluster.new_database())
    cluster.stop()
    try:
        assert isinstance(refused(office.outage, HOME), Unavailable)
    finally:
        cluster.start()
    office.outage(HOME)
    cluster.stop()
    cluster.start()
    assert office.states() == [("awaiting_claim", "30.00")]


@pytest.mark.parametrize(
    "address", ["postgresql://a:{0}@127.0.0.1:port/x", "postgresql://a:x@{0}@127.0.0.1/x", "mysql://a:{0}@127.0.0.1/x"]
)
def test_a_password_reaches_no_message_or_log(address, command):
    ran = command("--db", address.format(SECRET), "check")
    assert ran.status == 1 and SECRET not in ran.out + ran.err
    assert SECRET not in error_log.record(ValueError(address.format(SECRET))).read_text("utf-8")


def test_without_a_keyring_a_password_is_not_kept_anywhere():
    assert not preferences.keep_password("postgresql://a@127.0.0.1/x", SECRET)
    assert preferences.password("postgresql://a@127.0.0.1/x") is None and not any(preferences.home().iterdir())


def test_a_dispatcher_runs_the_desk_and_the_network_and_care_answers_the_phone(staff):
    dispatcher, care = staff["dispatcher"], staff["care"]
    register = dispatcher.register
    planned = dispatcher.outage(Scope(station="Huta"), "2025-07-01 13:00", "2025-07-01 15:00", True)
    care.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Stacja\n{ppe(9)};Nowy;nN;V;huta")
    assert len(addresses.affected(register, planned.id)) == 2
    calls.close(register, [calls.log(care.register, 1, {})], "pomyłka")
    network.rename_area(register, Scope(station="Huta"), "Huta Szkła")
    network.move_points(register, [1], {"station": "Nowa"}, date(2025, 7, 1))
    planning.confirm(register, dispatcher.opened(planned.id), register.clock())
    detail = outages.detail(register, planned.id)
    open_outages.update_work(
        register, planned.id, {"crew": "Brygada 1"}, open_outages.work_form_values(detail) | {"expected_end": None}
    )
    assert detail.points == [2] and "role" in str(refused(calls.log, staff["manager"].register, 1, {}))
