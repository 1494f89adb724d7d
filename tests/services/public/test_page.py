import json
import os
import re
import shutil
import subprocess
from datetime import date
from html import unescape
from xml.etree import ElementTree

import pytest
from icalendar import Calendar

from models.rules.calendar import DAY, HOUR
from models.rules.records import NO_NOTICE, Scope
from services.dispatch import open_outages
from services.public import keeping, publicity, publishing
from services.recording import outages
from services.register import settings
from services.yearly import closing
from tests.helpers import FAR, HOME, at, ppe, refused

STATION = Scope(station="Łąkowa")
MARKUP = "<script>alert(1)</script><img src=x onerror=a>]]>"


def plan(office, start="2025-07-10 08:00", end="2025-07-10 12:00"):
    return office.outage(STATION, start, end, True)


def published(office, at=None):
    publishing.publish(office.register, office.folder / "www", at)
    return {path.name: path.read_text(encoding="utf-8") for path in (office.folder / "www").iterdir()}


def listed(office, at=None):
    return json.loads(published(office, at)["outages.json"])["outages"]


def notices(office, outage):
    return {stage.public_notice for stage in office.opened(outage.id).stages}


def test_it_shows_what_was_known_and_never_a_single_point(office):
    office.outage(STATION, "2025-06-10 08:00", "2025-06-10 14:00")
    office.outage(HOME, "2025-06-10 08:00", "2025-06-10 14:00")
    office.outage(Scope(station="Leśna"), "2025-06-10 08:00", "2025-06-10 14:00")
    office.outage(Scope(line="L1"), "2025-06-10 13:00", "2025-06-10 14:00")
    (shown,) = listed(office, at("2025-06-10 12:00"))
    assert shown["expected_end"] is None and shown["places"] == "Lublin: ul. Polna 2\nŁódź: ul. Polna 1"
    assert listed(office) == []


def test_identifiers_outlive_a_postponement_and_a_cancellation(local):
    def state():
        files = published(local)
        (event,) = Calendar.from_ical(files["planned.ics"]).events
        entry = ElementTree.fromstring(files["feed.xml"].encode()).find("{*}entry/{*}id").text
        return (event["uid"], entry), event["sequence"], event["status"], event["dtstart"].to_ical()

    outage = plan(local)
    states = [state()]
    local.correct(outage, start="2025-07-11 08:00", end="2025-07-11 12:00")
    states.append(state())
    outages.set_cancelled(local.register, local.opened(outage.id), True, "odwołane")
    ids, sequences, statuses, starts = zip(*states, state(), strict=True)
    assert len(set(ids)) == 1 and list(sequences) == sorted(set(sequences)) and listed(local) == []
    assert statuses[1:] == ("CONFIRMED", "CANCELLED") and starts[:2] == (b"20250710T060000Z", b"20250711T060000Z")


def test_no_planted_data_and_no_live_markup_is_published(local):
    person = f"Tajemnicza Osoba 600 100 200 tajna@poczta.example {FAR}"
    header = "PPE;Odbiorca;Adres;Miejscowość;Kod pocztowy;Napięcie;Grupa;Stacja;Telefon;E-mail;Zależność od zasilania"
    rows = [
        f"{ppe(10)};Tajemnicza Osoba;ul. Cicha 1, {person};Wieś {person};99-999;nN;V;{person};600100200;;medyczna",
        f"{ppe(11)};Skryty;ul. Cicha 2, Skryty (respirator);{MARKUP};99-999;nN;V;{person};;tajna@poczta.example;",
        f"{ppe(12)};{MARKUP} Trzeci;{MARKUP} 3/14;Wieś;99-999;nN;V;{person};;;",
    ]
    local.load("points", "\n".join((header, *rows)))
    local.load("operator", f"Nazwa;Adres;Kod pocztowy;Miejscowość\n{MARKUP};a;90-000;b", replace="test")
    settings.save(local.register, {settings.EMERGENCY_PHONE: f'"{MARKUP}'}, settings.current(local.register)[1])
    for times in (("2025-07-01 08:00", None, False), ("2025-07-10 08:00", "2025-07-10 12:00", True)):
        outage = local.outage(Scope(station=person), *times, cause=person + MARKUP)
        renamed = type(outage)(f"{outage.id} {person} {MARKUP}", outage.stages, id=outage.id)
        outages.save(local.register, renamed, outage, "test")
        with local.register.write(None) as change:
            open_outages.add_note(change, outage, person)
        for private in ("u Osoba Tajemnicza", "tel. 600-100-200", "tajna@poczta.example", FAR):
            assert (
                refused(publicity.decide, local.register, outage.id, sentence=private).problems[0].field == "sentence"
            )
        publicity.decide(local.register, outage.id, sentence=MARKUP)
    files = published(local)
    assert len(files) == 4 and len(json.loads(files["outages.json"])["outages"]) == 2
    for name, text in files.items():
        text = text.replace("\n ", "")
        assert "ul. Cicha 1" in text and "ul. Cicha 2" in text and "alert(1)" in text
        assert not re.search("Tajemnicza|Skryty|Trzeci|600 ?100|tajna|590999|respirator|medyczna|3/14", text), name
        assert "<img src" not in text and text.count("<script") == (name == "index.html")
    assert MARKUP in unescape(files["index.html"]) and not re.search(r"(src|href)=.?(https?:)?//", files["index.html"])


def test_only_a_confirmed_page_gives_notice_and_only_in_time(office):
    outage, late = plan(office), plan(office, "2025-07-03 08:00", "2025-07-03 12:00")
    published(office)
    publishing.confirm(office.register, office.folder / "www", True)
    assert notices(office, outage) == {date(2025, 7, 1)}
    outage = plan(office, "2025-07-12 08:00", "2025-07-12 12:00")
    published(office, office.clock.now)
    publishing.publish(office.register, office.folder / "other")
    publishing.preview(office.register)
    assert notices(office, outage) == {None}
    published(office)
    office.clock.now += DAY
    revision = office.register.revision()
    published(office)
    assert (notices(office, outage), notices(office, late)) == ({date(2025, 7, 1)}, {None})
    assert office.register.revision() == revision

    publicity.decide(office.register, outage.id, hidden=True)
    assert len(listed(office)) == 2 and notices(office, outage) == {None}
    publicity.decide(office.register, outage.id, hidden=False)
    published(office)
    assert notices(office, outage) == {date(2025, 7, 2)}
    office.clock.now += DAY
    office.correct(outage, start="2025-07-20 08:00", end="2025-07-20 12:00")
    published(office)
    assert notices(office, outage) == {date(2025, 7, 3)}
    outages.set_cancelled(office.register, office.opened(outage.id), True, "odwołane")
    published(office)
    assert notices(office, outage) == {NO_NOTICE}


def test_the_folder_follows_changes_whole_or_not_at_all(local):
    keeper, folder = keeping.Keeper(), local.folder / "www"
    folder.mkdir()
    (folder / "index.html").write_text("the operator's own", encoding="utf-8")
    assert "not this register's" in str(refused(publishing.choose, local.register, folder))
    assert not keeper.is_on(local.register) and len(list(folder.iterdir())) == 1
    (folder / "index.html").unlink()
    publishing.choose(local.register, folder)
    plan(local)
    assert keeper.look(local.register) == [] and "Polna" in (folder / "planned.ics").read_text(encoding="utf-8")
    before = (folder / "outages.json").read_bytes()
    (folder / "planned.ics").unlink()
    (folder / "planned.ics").mkdir()
    local.clock.now += HOUR
    assert keeper.look(local.register) and (folder / "outages.json").read_bytes() == before


PROBE = """<body><iframe style="width:360px;height:700px;border:0" src="www/index.html" onload="
const page = this.contentDocument, box = page.getElementById('street');
const find = (text) => { box.value = text; box.dispatchEvent(new Event('input'));
  return [...page.querySelectorAll('li')].filter((street) => street.offsetParent).length; };
page.querySelector('details').open = true;
document.body.textContent = JSON.stringify([page.documentElement.scrollWidth <= 360,
  page.getElementById('stale').hidden, find('lodz polna 7'), find('ŁÓDŹ'), find('dluga'),
  find('nigdzie'), find('')]);"></iframe>"""


@pytest.mark.heavy
def test_a_visitor_with_a_phone_finds_their_street(local):
    if not (browser := shutil.which("chromium")):
        (pytest.fail if os.environ.get("BONIFIKATA_REQUIRE_POSTGRES") else pytest.skip)("Chromium is not installed.")
    closing.close_year(local.register, 2024)
    plan(local)
    local.outage(Scope(line="L1"), "2025-07-01 08:00", None)
    published(local)
    probe = local.file(PROBE, "probe.html")
    offline = ["--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]
    flags = ["--headless", "--no-sandbox", "--allow-file-access-from-files", f"--user-data-dir={local.folder / 'user'}"]
    ran = subprocess.run([browser, *flags, *offline, "--dump-dom", probe.as_uri()], capture_output=True, timeout=60)
    assert b"[true,false,2,2,1,0,5]" in ran.stdout
