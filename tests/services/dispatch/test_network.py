import shutil
import sqlite3
from contextlib import closing
from datetime import date

from models.results.points import Level
from models.rules.records import Scope
from models.searching import Query
from services.dispatch import network
from services.recording import lookups, points
from services.transfer.imports.undo import undo
from tests.helpers import FAR, FIRM, FLAT, HOME, ppe, refused
from tests.services.helpers import SCHEMAS

LAKOWA, HUTA = Scope(station="Łąkowa"), Scope(station="Huta")


def stations(office):
    branches = network.tree(office.register).walk()
    return {
        each.scope.station: (each.points, each.off)
        for each in branches
        if each.scope.station and not each.scope.circuit
    }


def test_the_tree_counts_points_and_those_that_are_off(office):
    office.outage(HOME, end=None)
    network.add_area(office.register, Level.STATION, "Nowa", "L2")
    assert stations(office) == {"Huta": (1, 0), "Łąkowa": (2, 1), "Leśna": (1, 0), "Nowa": (0, 0)}
    assert "already has" in str(refused(network.add_area, office.register, Level.STATION, " NOWA "))
    network.remove_area(office.register, Scope(station="Nowa"))
    assert "merge" in str(refused(network.remove_area, office.register, HUTA)) and "Nowa" not in stations(office)


def test_a_typed_station_takes_the_records_spelling_and_brings_its_line(local):
    typed = {"ppe": ppe(9), "customer": "Nowy", "voltage": "nN", "connection_group": "V", "station": "ŁĄKOWA"}
    saved = points.form_values(local.register, points.save(local.register, typed))
    assert (saved["line"], saved["station"]) == ("L1", "Łąkowa")


def test_a_renamed_station_keeps_its_past_and_answers_to_its_former_name(office):
    office.outage(LAKOWA)
    moved = office.load(
        "points", f"PPE;Odbiorca;Napięcie;Grupa;Stacja\n{FLAT};Odbiorca Drugi;nN;V;Huta", replace="błąd"
    )
    before = office.cuts()
    network.rename_area(office.register, LAKOWA, "ST-7 Łany")
    undo(office.register, moved.batch_id)
    assert (
        office.cuts() == before and lookups.search_outages(office.register, Query("łany")).items[0].area == "ST-7 Łany"
    )
    office.load("outages", "Rodzaj;Stacja;Obwód;Początek\nawaria;łąkowa;2;2025-07-01 08:00")
    assert stations(office) == {"Huta": (1, 0), "Leśna": (1, 0), "ST-7 Łany": (2, 1)}
    assert "merge" in str(refused(network.rename_area, office.register, HUTA, "st-7 łany"))


def test_merging_joins_circuits_and_leaves_past_outages_their_points(office):
    office.outage(HUTA)
    network.merge_areas(office.register, HUTA, "łąkowa", "duplikat")
    circuits = [
        (each.scope.circuit, each.points) for each in network.tree(office.register).walk() if each.scope.circuit
    ]
    assert circuits == [("1", 2), ("2", 1), ("1", 1)] and [code for code, *_rest in office.cuts()] == [FIRM]


def test_points_move_from_a_day(office):
    assert network.move_points(office.register, [1, 4], {"station": "leśna"}, date(2025, 6, 15)) == 1
    office.outage(Scope(line="L2"))
    office.outage(Scope(line="L2"), "2025-06-20 08:00", "2025-06-20 09:00")
    assert [code for code, *_rest in office.cuts()] == [HOME, FAR, FAR]


def test_a_released_registers_doubled_station_becomes_one(make_office, tmp_path):
    path = shutil.copy(SCHEMAS / "0002-worked.sqlite", str(tmp_path))
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE point SET station = CASE id WHEN 1 THEN 'st-1  lipowa' ELSE 'ST-1 Lipowa' END")
    office = make_office(path, filled=False)
    assert stations(office) == {"ST-1 Lipowa": (5, 0)} and points.search(office.register, Query("próbna 4")).total == 1
