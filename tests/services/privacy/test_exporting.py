import json

from services.documents import archive
from services.privacy import anonymising, customers
from tests.helpers import refused
from tests.services.privacy.tenants import PLANTED, RENTED, THE_NEXTS, former_tenant, found_in


def exported(office, customer_id):
    written = customers.export(office.register, customer_id, office.folder / "out")
    assert sorted(written) == sorted((office.folder / "out").iterdir())
    return {each.name: each.read_bytes() for each in written}


def test_an_export_has_all_of_one_customer_and_nothing_of_the_next(office):
    customer_id, letter_id = former_tenant(office)
    files = exported(office, customer_id)
    data = json.loads(files["dane.json"])
    for name in ("dane.html", "dane.json"):
        assert found_in(files[name]) == list(PLANTED) and found_in(files[name], THE_NEXTS) == []
    counts = {
        "claim": 1,
        "case_item": 2,
        "breach": 1,
        "interruption": 1,
        "phone_call": 2,
        "letter_event": 1,
        "message": 1,
    }
    assert {name: len(data[name]) for name in counts} == counts and data["ledger_entry"]
    assert [each["energy_kwh"] for each in data["reading"]] == ["1.234000"]
    assert files[data["letter"][0]["file"]] == archive.pdf(office.register, [letter_id])
    assert files[data["case_item"][1]["file"]].startswith(b"sekret skanu")
    assert b"&lt;b&gt;sekret" in files["dane.html"]


def test_the_next_customer_gets_nothing_of_the_former(office):
    former_tenant(office)
    files = exported(office, customers.at_point(office.register, RENTED)[1].customer_id)
    everything = b"".join(files.values())
    assert found_in(everything) == [] and found_in(everything, THE_NEXTS) == list(THE_NEXTS)
    assert [each["energy_kwh"] for each in json.loads(files["dane.json"])["reading"]] == ["9.876000"]


def test_a_folder_with_other_files_is_refused(local):
    customer_id, _letter_id = former_tenant(local)
    assert "is not empty" in str(refused(customers.export, local.register, customer_id, local.folder))


def test_an_anonymised_customer_has_no_attachments(local):
    customer_id, _letter_id = former_tenant(local)
    anonymising.anonymise(local.register, customer_id, "retencja")
    files = exported(local, customer_id)
    assert sorted(files) == ["dane.html", "dane.json"] and found_in(b"".join(files.values())) == []
