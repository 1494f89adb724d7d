"""What the commands hold back, and what they say of it."""

from datetime import date
from pathlib import Path

import pytest

from services import files
from services.administration import backups
from services.administration.backups import restore
from services.documents import decisions, granting, handover, issuing, letter_numbers
from services.documents.types import claim_form
from services.recording import facts, outages, outside_grants
from services.register.register import system_clock
from services.settlement import work_list
from tests.helpers import FIRM, HOME, asked, at, pdf_text, ppe, refused
from tests.services.helpers import amend, claim, grant, issue

FIRMS = "PPE;Odbiorca;Napięcie;Grupa;Zużycie roczne;NIP\n"


@pytest.fixture
def run(local, command):
    return lambda *words: command("--db", local.register.database.path, *words)


@pytest.fixture
def issuing_run(local, run):
    return lambda *flags: run("letters", "issue", "--out", local.folder / "out", "--json", *flags)


def very_long(office):
    office.outage(FIRM, "2025-06-01 08:00", "2025-06-15 08:01")


def unconfirmed(office):
    times = {"plan_start": at("2025-06-10 08:00"), "plan_end": at("2025-06-11 14:00")}
    office.outage(FIRM, planned=True, individual_notice=date(2025, 6, 1), by_plan=True, **times)


def moved_from_a_waived_outside_grant(office):
    outage = office.outage(FIRM)
    paid = {"ppe": FIRM, "event_day": "2025-06-10", "amount": "15", "number": "7/25", "day": "2025-06-20"}
    outside_grants.save(office.register, paid)
    office.correct(outage, end="2025-06-11 10:00")
    decisions.waive(office.register, FIRM, "nasz błąd")
    office.correct(outage, start="2025-06-15 08:00", end="2025-06-16 10:00")


def voided_before_a_restore(office):
    outage = office.outage(FIRM)
    issue(office)
    copy = backups.backup(office.register, office.folder / "copy.sqlite")
    office.clock.now += 1000
    outages.set_cancelled(office.register, outage, True, "nie było")
    decisions.void(office.register, 1, "nie było")
    restore(office.register, copy)


@pytest.mark.parametrize(
    ("prepare", "why"),
    [
        (very_long, "check its dates"),
        (moved_from_a_waived_outside_grant, "7/25"),
        (unconfirmed, "nobody has confirmed"),
        (voided_before_a_restore, "A restore"),
    ],
)
def test_a_held_account_keeps_its_deadline_and_goes_only_after_a_yes(local, issuing_run, prepare, why):
    prepare(local)
    assert why in asked(grant, local)[0]
    done = issuing_run()
    assert done.json["letters"] == [] and why in done.json["held"][0]["why"] and "--confirm-unlikely" in done.err
    assert work_list.items(local.register)[0].deadline
    confirmed = issuing_run("--confirm-unlikely")
    assert [letter["amount"] for letter in confirmed.json["letters"]] == [done.json["held"][0]["amount"]]
    assert confirmed.json["held"] == [] and confirmed.err.count(why) == 1


def test_fourteen_days_are_not_held(local, issuing_run):
    local.outage(FIRM, "2025-06-01 08:00", "2025-06-15 08:00")
    assert len(issuing_run().json["letters"]) == 1


def test_only_events_that_a_lost_letter_could_have_paid_are_held(local):
    local.outage(FIRM)
    letter_numbers.confirm_last(local.register, ["BON/2025/00001"])
    local.clock.now = at("2025-07-20 12:00")
    local.outage(HOME, "2025-07-10 08:00", "2025-07-11 14:00")
    claim(local, day="2025-07-15")
    (question,) = asked(grant, local)
    assert FIRM in question and "BON/2025/00001" in question


def test_a_hand_over_of_nothing_but_what_is_wrong_writes_no_file(local, run):
    outage = local.outage(FIRM)
    issue(local)
    local.correct(outage, end="2025-06-11 10:00")
    words = ("handover", "--out", local.folder / "billing.csv", "--json")
    done = run(*words)
    assert (done.json["total"], [account["amount"] for account in done.json["held"]]) == ("0.00", ["15.00"])
    assert "--confirm-unlikely" in done.err and not (local.folder / "billing.csv").exists()
    assert run(*words, "--confirm-unlikely").json["total"] == "15.00"


def test_a_reversal_goes_with_its_replacement_to_the_seller_who_got_the_amount(local):
    local.outage(FIRM)
    issue(local)
    amend(local, FIRM, seller="Alfa")
    handover.hand_over(local.register, local.folder / "first.csv")
    decisions.void(local.register, 1, "zły sprzedawca")
    amend(local, FIRM, seller="Beta")
    local.clock.now = at("2025-07-10 12:00")
    issue(local)
    for narrowed in ({"seller": "Beta"}, {"first": date(2025, 7, 10)}):
        waiting = handover.waiting(local.register, **narrowed)
        assert [(item.seller, item.amount) for item in waiting] == [("Alfa", -15), ("Beta", 15)]
    assert handover.write_again(local.register, 1, local.folder / "again.csv").items[0].seller == "Alfa"


def test_a_waiver_is_taken_back(local, run):
    outage = local.outage(FIRM)
    issue(local)
    local.correct(outage, end="2025-06-11 10:00")
    decisions.waive(local.register, FIRM, "drobna kwota")
    words = ("letters", "unwaive", "--ppe", FIRM, "--reason", "pomyłka", "--json")
    assert run(*words).json["unwaived"] == "10.00" and run(*words).status == 1
    assert run("balance", "--json").json["accounts"][0]["balance"] == "-10.00"


def test_points_share_a_letter_only_when_nip_and_name_agree(local, issuing_run):
    names = ("Alfa;SN;III;8760;123-456-32-18", "ALFA;SN;III;8760;1234563218", "Beta;SN;III;8760;1234563218")
    names += ("Gamma;SN;III;8760;1111111111",) * 2
    local.load("points", FIRMS + "\n".join(f"{ppe(50 + index)};{name}" for index, name in enumerate(names)))
    for index in range(len(names)):
        local.outage(ppe(50 + index))
    amounts = [letter["amount"] for letter in issuing_run("--per-firm").json["letters"]]
    assert amounts == ["30.00", "15.00", "15.00", "15.00"]


def test_a_filler_makes_nobody_a_firm(local):
    local.load("points", f"{FIRMS}{ppe(50)};Jan Testowy;nN;V;8760;0000000000")
    local.outage(ppe(50))
    assert local.owed(ppe(50))[0].contract.is_consumer
    texts = {"ppe": ppe(50), "received": "2025-06-20", "topic": "przerwy"}
    assert "no NIP" in str(refused(facts.save_firms_claim, local.register, texts))


def test_the_form_asks_before_one_firm_becomes_another(local):
    amend(local, FIRM, nip="1234563218")
    assert asked(amend, local, FIRM, customer="Firma Poprawiona") == []
    assert "different firms" in asked(amend, local, FIRM, customer="Inna Firma", nip="8567346215")[0]


def test_a_former_customer_is_written_to_only_at_a_mailing_address(local, run, issuing_run):
    local.outage(FIRM)
    local.amend(FIRM, last_day="2025-06-20")
    done = issuing_run()
    (letter,) = done.json["letters"]
    assert "bears no address" in done.err and issuing.NO_ADDRESS in pdf_text(Path(letter["file"]).read_bytes())
    local.clock.now = max(local.clock.now, system_clock())
    local.amend(FIRM, mailing_address="ul. Nowa 5, 00-950 Warszawa")
    again = run("letters", "reissue", letter["number"], "--out", local.folder / "out", "--json")
    text = pdf_text(Path(again.json["letters"][0]["file"]).read_bytes())
    assert "no address" not in again.err and "ul. Nowa 5" in text and issuing.NO_ADDRESS not in text


def test_issuing_again_writes_what_a_killed_run_left_unwritten(local, issuing_run, monkeypatch):
    publish = files.Staging.publish

    def killed(staging):
        if staging.current.suffix == ".pdf":
            raise SystemExit
        publish(staging)

    local.outage(FIRM)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(files.Staging, "publish", killed)
        granting.issue_due(local.register, None, out=local.folder / "first")
    done = issuing_run()
    (written,) = (local.folder / "out").iterdir()
    assert done.json["letters"] == [] and "1 letter that it had issued" in done.err and written.name in done.err
    written.unlink()
    assert "earlier run" not in issuing_run().err and not written.exists()


@pytest.mark.parametrize("meanwhile", ["outage", "correction", "letter"])
def test_others_write_while_letters_are_rendered(local, monkeypatch, meanwhile):
    outage = local.outage(FIRM)
    local.outage(HOME)
    render = issuing._render

    def interrupted(*arguments):
        monkeypatch.setattr(issuing, "_render", render)
        if meanwhile == "outage":
            local.outage(HOME, "2025-06-25 08:00", "2025-06-25 09:00")
        elif meanwhile == "correction":
            local.correct(outage, end="2025-06-11 10:00")
        else:
            issuing.issue(local.register, claim_form.plan(owed_to_home))
        return render(*arguments)

    owed_to_home = local.owed(HOME)
    monkeypatch.setattr(issuing, "_render", interrupted)
    (letter,) = granting.issue_due(local.register, None, out=local.folder / "out").letters
    assert letter.number == f"BON/2025/0000{2 if meanwhile == 'letter' else 1}"
    assert letter.amount == (5 if meanwhile == "correction" else 15)
    assert list((local.folder / "out").iterdir()) == [letter.file]
    assert letter.number in pdf_text(letter.file.read_bytes()) and backups.check(local.register).problems == []
