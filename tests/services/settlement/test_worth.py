from services.settlement import settling
from tests.helpers import FAR, FIRM, HOME

HEADER = "Rodzaj;PPE;Początek;Koniec\n"
THIRTY_HOURS = "awaria;{};2025-06-20 08:00;2025-06-21 14:00\n"


def test_a_dry_run_gives_what_is_owed_awaited_and_unpriced(local):
    local.outage(FIRM, "2024-06-10 08:00", "2024-06-11 14:00")
    content = HEADER + "".join(map(THIRTY_HOURS.format, (FIRM, HOME, FAR)))
    assert local.load("outages", content, dry_run=True).money == ((15, 15, 0, 0, 0), (30, 30, 30, 0, 1))
    local.load("outages", content)
    assert local.load("outages", content, dry_run=True).money == ((30, 30, 30, 0, 1), (30, 30, 30, 0, 1))


def test_an_outage_left_open_shows_what_it_has_run_up(local):
    money = local.load("outages", f"{HEADER}awaria;{FIRM};2025-06-30 06:00;", dry_run=True).money
    assert money.after == (0, 0, 0, 15, 0)


def test_an_open_outage_does_not_grow_between_the_two_figures(local):
    local.outage(FIRM, "2025-06-30 06:00", None)
    local.load("wages", "Rok;Wynagrodzenie\n2030;9000", dry_run=True)
    local.clock.now += 59_000
    money = local.load("wages", "Rok;Wynagrodzenie\n2030;9000", dry_run=True).money
    assert money.before == money.after == (0, 0, 0, 15, 0)


def test_a_real_import_settles_nothing(local, monkeypatch):
    monkeypatch.delattr(settling, "_of_register")
    report = local.load("outages", HEADER + THIRTY_HOURS.format(FIRM))
    assert (report.added, report.money, report.meanings) == (1, None, ())


def test_what_was_paid_before_lowers_what_is_still_to_be_granted(local):
    local.outage(FIRM)
    content = f"PPE;Data zdarzenia;Kwota;Pismo;Data pisma\n{FIRM};2025-06-10;5,00;BOK/1;2025-06-20"
    after = local.load("grants", content, dry_run=True).money.after
    assert (after.owed, after.to_grant) == (15, 10)
