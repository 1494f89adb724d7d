import pytest

from tests.helpers import FAR, FIRM, HOME, POINTS, ppe

LOG = f"""Numer;Rodzaj;PPE;Początek;Koniec
A1;awaria;{FIRM};2025-06-10 08:00;2025-06-11 14:00
A2;awaria;{FAR};2025-06-12 08:00;2025-06-13 13:00
"""


@pytest.fixture
def importing(command, tmp_path):
    def run(kind, content, *flags):
        (path := tmp_path / "log.csv").write_text(content, encoding="utf-8")
        return command("--db", tmp_path / "own.sqlite", "import", kind, path, *flags)

    run("points", POINTS)
    run("prices", "Od;Do;Cena [zł/MWh]\n2025-01-01;2025-12-31;500")
    return run


def test_a_dry_run_says_what_a_log_means(importing):
    text = " ".join(importing("outages", LOG, "--dry-run").out.split())
    assert "2 outages (0 planned, 2 unplanned)" in text and f"The longest lasted 30 h: A1, PPE {FIRM}" in text
    assert "0.00 zł now, 15.00 zł after the import (+15.00 zł)" in text
    assert "leave out 1 bonification that cannot be priced (now 0)" in text


def test_the_meaning_as_json(importing):
    found = importing("outages", LOG, "--dry-run", "--json").json
    outages = found["meaning"]["outages"]
    assert (outages["unplanned"], outages["start"], outages["oldest_open"]) == (2, "2025-06-10T06:00:00Z", None)
    assert (outages["longest"]["row"], outages["longest"]["seconds"]) == (2, 30 * 3600)
    sums = {"owed": "15.00", "to_grant": "15.00", "awaiting_claim": "0.00", "ongoing": "0.00"}
    assert found["money"]["after"] == sums | {"unpriced": 1}
    stored = importing("outages", LOG, "--json").json
    assert (stored["meaning"], stored["money"]) == (None, None)


@pytest.mark.parametrize(
    ("kind", "content", "words", "key", "value"),
    [
        (
            "points",
            f"PPE;Odbiorca;Adres;Napięcie;Grupa\n{ppe(9)};Ewa;Polna 7;nN;V",
            "like this: Ewa Polna 7",
            "sample_address",
            ["Ewa", "Polna 7"],
        ),
        (
            "consumption",
            f"PPE;Od;Do;Energia\n{HOME};2025-06-10 08:00;2025-06-10 09:00;100",
            "Energy drawn: 100 kWh. The readings have no gaps.",
            "energy_kwh",
            "100",
        ),
        (
            "claims",
            f"PPE;Data wpływu;Dotyczy\n{HOME};2025-06-20;przerwy",
            "1 row. The file names 1 delivery point.",
            "last_day",
            "2025-06-20",
        ),
    ],
)
def test_other_kinds_have_a_meaning_too(importing, kind, content, words, key, value):
    assert words in " ".join(importing(kind, content, "--dry-run").out.split())
    assert importing(kind, content, "--dry-run", "--json").json["meaning"][kind][key] == value


def test_a_place_of_no_stated_kind_is_named_as_the_file_words_it(importing):
    log = "Rodzaj;Kolumna X;Początek;Koniec\nawaria;L2;2025-06-10 08:00;2025-06-10 09:00"
    assert ": L2, from" in importing("outages", log, "--dry-run", "--map", "Kolumna X=area").out


def test_a_constant_needs_its_column(importing):
    assert importing("outages", LOG, "--set", "awaria").status == 2


def test_a_remembered_constant_is_shown_and_can_be_forgotten(importing):
    log = LOG.replace("Rodzaj;", "").replace("awaria;", "")
    assert importing("outages", log, "--set", "Rodzaj=awaria").status == 0
    again = importing("outages", log, "--json")
    assert again.json["files"][0]["remembered"] == {"constants": {"planned": "awaria"}}
    assert "in every row: awaria" in again.err
    assert importing("outages", log, "--forget").status == 1


def test_each_leftover_names_the_flag_that_answers_it(importing):
    log = f"Czas CET\nRodzaj;PPE;Data;Godziny (wg OSP)\nP;{FIRM};10-12.06;8-15"
    flags = []
    for flag, answer in (("--time-zone", "local"), ("--ignore", "wg OSP"), ("--year", "2025"), ("--hours", "daily")):
        assert flag in importing("outages", log, *flags).err
        flags += [flag, answer]
    assert "Added: 3." in importing("outages", log, *flags).out
