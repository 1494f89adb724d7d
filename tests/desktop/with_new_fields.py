"""Run by tests/models/test_declaring.py, on a copy of `models` with three new fields and a new table."""

import json
from datetime import date
from decimal import Decimal

from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from models.roles import Role
from models.rules import records
from models.store import facts, schema, server, tables
from services.privacy import anonymising, customers
from services.recording import points
from services.transfer import exports
from services.transfer.imports import undo
from tests.helpers import at, ppe
from tests.services.helpers import texts
from tests.services.privacy.tenants import LAPSED, dump, found_in

RENTED = ppe(20)
HEADER = "PPE;Odbiorca;Napięcie;Grupa;Umowa od;Umowa do;Pełnomocnik;Moc [kW]\n"
POINTS = f"{HEADER}{RENTED};Zenobia Kwiatkowska;nN;V;2024-01-01;2025-07-31;Teofil Zastępca;12,5\n"
CLAIMS = f"PPE;Data wpływu;Dotyczy;Data załatwienia;Data urodzenia\n{RENTED};2025-06-20;przerwy;2025-06-30;1961-02-03\n"
VISITS = f"PPE;Data;Uwagi\n{RENTED};2025-06-21;pies w ogrodzie\n"


def load_all(office):
    for dataset, text in {"points": POINTS, "claims": CLAIMS, "visits": VISITS}.items():
        office.load(dataset, text)
    return customers.chosen(office.register, RENTED, None)


def stored(office, customer_id):
    values = points.form_values(office.register, customer_id)
    return values["proxy"], values["power_kw"]


def test_the_migration_gives_the_declared_schema_and_the_table_gets_its_grant(office):
    with office.register.read() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": schema.VERSION_TABLE})
        assert compare_metadata(context, tables.METADATA) == []
    assert [role for role in Role if "INSERT, UPDATE, DELETE ON visit" in server.rights_of(role)] == [Role.CARE]


def test_they_are_imported_exported_replaced_and_undone(office):
    customer_id = load_all(office)
    assert stored(office, customer_id) == ("Teofil Zastępca", Decimal("12.5"))
    written = {
        path.stem: path.read_text("utf-8") for path in exports.export_all(office.register, office.folder / "out")
    }
    assert "Moc [kW]" in written["points"] and "12,5" in written["points"] and "Teofil Zastępca" in written["points"]
    assert "1961-02-03" in written["claims"] and "pies w ogrodzie" in written["visits"]
    office.load("points", POINTS.replace("Teofil Zastępca;12,5", "Ida Inna;20"), replace="pomyłka")
    assert stored(office, customer_id) == ("Ida Inna", 20)
    replacing, of_visits, *_earlier = undo.past(office.register)
    undo.undo(office.register, replacing.id)
    undo.undo(office.register, of_visits.id)
    assert stored(office, customer_id) == ("Teofil Zastępca", Decimal("12.5"))
    assert b"pies" not in dump(office.register)


def test_rows_of_one_point_may_not_differ_in_what_has_no_days(local, command):
    path = local.file(f"{POINTS}{RENTED};Nikodem Następny;nN;V;2025-08-01;;;40\n", "points.csv")
    ran = command("--db", local.register.database.path, "import", "points", path)
    assert ran.status and "It contradicts row 2." in ran.out + ran.err


def test_the_form_and_the_history_show_them(local, sit):
    customer_id = load_all(local)
    clerk = sit(local.register).go("points").select("Zenobia").press("Edit…")
    assert (clerk.editor("proxy").text(), clerk.editor("power_kw").text()) == ("Teofil Zastępca", "12.5")
    clerk.fill(proxy="Ida Inna", power_kw="20").save().tab("History")
    assert stored(local, customer_id) == ("Ida Inna", 20)
    cells = {cell for table in clerk.visible(type(clerk.table)) for row in clerk.rows(table) for cell in row}
    assert {"Proxy: Teofil Zastępca", "Proxy: Ida Inna", "Connected power [kW]: 20"} <= cells


def test_what_is_personal_is_exported_to_its_customer_and_erased(office):
    register = office.register
    customer_id = load_all(office)
    original = points.form_values(register, customer_id)
    assert "proxy" not in points.for_next_customer(original, date(2025, 8, 1))
    points.save(register, texts(original, proxy="Ida Inna"), original)
    office.correct(office.outage(ppe(1)), "dzwonił Teofil Zastępca", end="2025-06-11 15:00")
    personal = ["Teofil", "Ida Inna", "pies w ogrodzie", "1961"]
    page, data, *_files = customers.export(register, customer_id, office.folder / "hers")
    assert found_in(page.read_bytes(), personal) == found_in(data.read_bytes(), personal) == personal
    assert json.loads(data.read_bytes())["claim"][0]["born"] == "1961-02-03"
    office.clock.now = at(LAPSED)
    anonymising.anonymise(register, customer_id, "retencja")
    assert found_in(dump(register), personal[:-1]) == [] and stored(office, customer_id) == ("", Decimal("12.5"))
    with register.read() as connection:
        assert [claim.born for claim in facts.load(connection, records.Claim)] == [None]
