"""A small fictitious office for tests."""

import io
from contextvars import Context
from datetime import datetime

import pytest
from pypdf import PdfReader
from stdnum import ean

from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.results.questions import Unconfirmed
from models.rules.calendar import WARSAW, instant
from models.rules.records import Outage, Scope, Stage
from models.searching import Query
from presentation import field_text
from services.recording import energy, outages, points
from services.settlement import settling, years
from services.transfer.imports import run
from services.transfer.imports.job import Intent


def at(text):
    moment = datetime.fromisoformat(text)
    return instant(moment if moment.tzinfo else moment.replace(tzinfo=WARSAW))


def ppe(index):
    body = f"590999999900{index:05}"
    return body + ean.calc_check_digit(body)


HOME, FLAT, FIRM, FAR = map(ppe, (1, 2, 3, 4))
POINTS = f"""PPE;Odbiorca;Adres;Kod pocztowy;Miejscowość;Napięcie;Grupa przyłączeniowa;\
Linia;Stacja;Obwód;Zużycie roczne [kWh];Sprzedawca;E-mail
{HOME};Odbiorca Żółty;ul. Polna 1;90-001;Łódź;nN;V;L1;Łąkowa;1;8760;Sprzedawca A;zolty@poczta.example
{FLAT};Odbiorca Drugi;ul. Polna 2;90-001;Lublin;nN;V;L1;Łąkowa;2;8760;;
{FIRM};Firma Testowa;ul. Długa 3;90-001;Malbork;SN;III;L1;Huta;1;8760;Sprzedawca B;
{FAR};Odbiorca Daleki;ul. Leśna 4;90-001;Kalisz;nN;V;L2;Leśna;1;;;
"""


def pdf_text(data):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages).split())


def refused(work, *arguments, **named):
    with pytest.raises(Refusal) as caught:
        work(*arguments, **named)
    return caught.value


def asked(work, *arguments, **named):
    """The texts of the gate's questions when nothing is confirmed. If there are none, the work is done."""
    try:
        Context().run(work, *arguments, **named)
    except Unconfirmed as unconfirmed:
        return [question.text.replace("\u00a0", " ") for question in unconfirmed.questions]
    return []


class Clock:
    def __init__(self, now="2025-07-01 12:00"):
        self.now = at(now)

    def __call__(self):
        return self.now


class Office:
    def __init__(self, register, folder):
        self.register, self.folder, self.clock = register, folder, register.clock

    def fill(self):
        self.load("operator", "Nazwa;Adres;Kod pocztowy;Miejscowość\nOperator Testowy;ul. Główna 1;90-000;Łódź")
        self.load("points", POINTS)
        self.load("prices", "Od;Do;Cena [zł/MWh]\n2024-01-01;2026-12-31;500,00")
        self.load("tariffs", "Od;Do;Data zatwierdzenia;Stawka napięciowa [zł/h]\n2025-01-01;2025-12-31;2024-12-16;10")
        return self

    def file(self, content, name="file.csv"):
        (path := self.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def attempt(self, kind, content, dry_run=False, **options):
        """`options` are those of `Options` and of `Intent`."""
        intent = Intent(**{name: options.pop(name) for name in Intent._fields if name in options})
        path = content if hasattr(content, "exists") else self.file(content)
        return run.run(self.register, {kind: [path]}, run.Options(**options), intent, dry_run=dry_run)

    def load(self, kind, content, **options):
        report = self.attempt(kind, content, **options)
        assert [str(each) for each in report.problems] == []
        return report

    def amend(self, code, **values):
        """Correct the point's one customer."""
        original = points.form_values(self.register, points.search(self.register, Query(code)).items[0].customer_id)
        typed = {each.name: field_text.typed(each, original.get(each.name)) for each in DATASETS["points"].columns}
        points.save(self.register, typed | values, original, "poprawka")

    def problem(self, kind, content, **options):
        report = self.attempt(kind, content, **options)
        assert report.problems and report.batch_id is None
        return report.problems[0]

    def outage(self, where, start="2025-06-10 08:00", end="2025-06-11 14:00", planned=False, **more):
        """By default 30 hours, which at 1 kW earns 30.00 at low voltage and 15.00 above."""
        stage = Stage(
            at(start), end and at(end), planned, scope=where if isinstance(where, Scope) else Scope(where), **more
        )
        return self.opened(outages.save(self.register, Outage("", (stage,))))

    def opened(self, outage_id):
        return outages.detail(self.register, outage_id).outage

    def correct(self, outage, reason="pomyłka", **changes):
        outage = self.opened(outage.id)
        stage = outage.stages[0]._replace(
            **{name: at(value) if name in ("start", "end") else value for name, value in changes.items()}
        )
        outages.save(self.register, Outage(outage.number, (stage, *outage.stages[1:]), id=outage.id), outage, reason)

    def owed(self, code=None, year=None):
        return settling.settle(self.register, year, code)

    def states(self, code=None):
        return [(each.status, None if each.amount is None else str(each.amount)) for each in self.owed(code)]

    def cuts(self, year=2025):
        return [
            (code, each.start, each.end, each.planned)
            for code, each, *_rest in years.interruptions_of_year(self.register, year)
        ]

    def energy(self, start, end, code=HOME):
        kwh, missing = energy.consumption(self.register, code, at(start), at(end))
        return kwh, missing // 1000
