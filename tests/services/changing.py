"""A seeded office with tangled outages, and one random change of each kind to its facts."""

import random
from dataclasses import replace
from datetime import timedelta

from models.rules.calendar import DAY, HOUR, MINUTE, day_of, year_start
from models.rules.records import NO_NOTICE, Outage, Scope, Stage
from models.store import outages as stored_outages
from presentation.formats import iso_moment
from services.administration import backups
from services.administration.backups import restore
from services.dispatch import network
from services.documents import decisions, granting, handover
from services.recording import facts, outages
from services.settlement import manual_entries, settling
from services.transfer.imports import undo
from tests import profiles
from tests.helpers import at, ppe

SIZE = 18
_POINTS = (
    "PPE;Odbiorca;Adres;Kod pocztowy;Miejscowość;Napięcie;Grupa;Linia;Stacja;Miejsce dostarczania;Zasilanie wspólne;"
    "Zużycie roczne;Limit roczny nieplanowany;Umowa od;Umowa do;Grupa taryfowa"
)


_TYPED = {
    "claims": ("received", "topic"),
    "requests": ("kind", "received"),
    "breaches": ("standard", "day"),
    "voltage": ("day", "deviation", "hours", "energy_kwh"),
    "quality-amounts": ("day", "parameter", "amount", "note"),
}


class Changing:
    def __init__(self, office, seed):
        self.office, self.pick = office, random.Random(seed)
        self.size = 0
        office.clock.now = at("2026-01-03 12:00")
        office.load("operator", "Nazwa;Adres;Kod pocztowy;Miejscowość\nOperator;ul. Główna 1;90-000;Łódź")
        office.load("prices", "Od;Do;Cena [zł/MWh]\n2024-01-01;2025-12-31;500,00")
        office.load("tariffs", "Od;Do;Data zatwierdzenia;Stawka napięciowa [zł/h]\n2024-01-01;2026-12-31;2023-12-16;10")
        self.add_points(SIZE)
        for _each in range(24):
            self.log()
        self.log_to_come()
        self.copy = backups.backup(office.register, office.folder / "copy.sqlite")

    @property
    def register(self):
        return self.office.register

    def _code(self):
        return ppe(self.pick.randrange(1, SIZE + 1))

    def _day(self):
        return day_of(self.office.clock.now) - timedelta(days=self.pick.randrange(40))

    def _stage(self):
        pick = self.pick
        around = pick.choice([at("2024-06-01"), year_start(2025), at("2025-06-01"), year_start(2026) - 2 * DAY])
        start = around + pick.randrange(-90, 90) * HOUR
        scope = pick.choice([Scope(self._code()), Scope(station=f"S{pick.randrange(6)}"), Scope(line="L1")])
        planned = pick.random() < 0.3
        notice = pick.choice([None, NO_NOTICE, day_of(start) - timedelta(days=9)]) if planned else None
        end = start + pick.choice([1, 2, 90, 700, 1300, 1900]) * MINUTE
        return Stage(start, min(end, self.office.clock.now), planned, notice, cause=pick.choice("abc"), scope=scope)

    def _outage(self):
        with self.register.read() as connection:
            return self.pick.choice(stored_outages.load(connection))

    def _fact(self, dataset, header, *values, code=None):
        """Mostly typed, since after an import everything is worked out anew."""
        cells = list(map(str, (code or self._code(), *values)))
        if dataset not in _TYPED or self.pick.random() < 0.15:
            self.office.load(dataset, f"PPE;{header}\n" + ";".join(cells))
        else:
            facts.save(self.register, dataset, dict(zip(("ppe", *_TYPED[dataset]), cells, strict=True)))

    def _owed(self):
        return self.pick.choice([each for each in self.office.owed() if each.excess and not each.ongoing])

    def add_points(self, count=2):
        pick, rows = self.pick, [_POINTS]
        for index in range(self.size + 1, self.size + count + 1):
            level = pick.choice(["nN;V"] * 4 + ["SN;III"])
            days = ";" if index < 10 else pick.choice([";"] * 6 + ["2025-05-01;", ";2025-12-30"])
            shared = f"{'M' * (index in (2, 3, 7))};{'G' * (index in (7, 9))}"
            terms = f"{pick.choice(['1000', '4000', '9000', ''])};{pick.choice([''] * 8 + ['3'])}"
            rows.append(
                f"{ppe(index)};O{index};ul. A 1;90-000;B;{level};L{index % 2};S{index % 6};{shared};{terms};{days};G11"
            )
        self.size += count
        self.office.load("points", "\n".join(rows))

    def log(self):
        outages.save(self.register, Outage("", (self._stage(),)))

    def log_open(self):
        stage = Stage(self.office.clock.now - 20 * HOUR, None, False, scope=Scope(station=f"S{self.pick.randrange(6)}"))
        outages.save(self.register, Outage("", (stage,)))

    def log_to_come(self):
        start = self.office.clock.now + DAY
        stage = Stage(start, start + 20 * HOUR, True, NO_NOTICE, scope=Scope(station=f"S{self.pick.randrange(6)}"))
        outages.save(self.register, Outage("", (stage,)))

    def correct_outage(self):
        outage = self._outage()
        if not outage.cancelled:
            outages.save(self.register, replace(outage, stages=(self._stage(), self._stage())), outage, "pomyłka")

    def cancel_outage(self):
        outage = self._outage()
        outages.set_cancelled(self.register, outage, not outage.cancelled, "pomyłka")

    def black_out_a_feed(self):
        for code in (ppe(7), ppe(9)):
            self.office.outage(code, "2025-08-01 08:00", "2025-08-02 18:00")
            yield

    def leave_the_feed_group(self):
        self.office.amend(ppe(9), feed_group="")

    def claim_for_the_neighbours(self):
        for code in (ppe(2), ppe(3)):
            self.office.outage(code, "2025-10-01 08:00", "2025-10-02 18:00")
        yield
        self._fact("claims", "Data;Dotyczy", self._day(), "przerwy", code=ppe(2))
        yield
        self.office.amend(ppe(2), place="")

    def import_and_undo(self):
        rows = (
            f"awaria;{self._code()};{iso_moment(at('2025-03-01') + day * DAY)};2025-03-09 10:00" for day in range(3)
        )
        batch_id = self.office.load("outages", "Rodzaj;PPE;Początek;Koniec\n" + "\n".join(rows)).batch_id
        yield
        undo.undo(self.register, batch_id, "pomyłka")

    def correct_terms(self):
        self.office.amend(self._code(), annual_kwh="7777", yearly_unplanned=self.pick.choice(["", "5"]))

    def change_customer(self):
        header = "PPE;Odbiorca;Adres;Kod pocztowy;Miejscowość;Napięcie;Grupa;Umowa od"
        self.office.load(
            "points", f"{header}\n{ppe(5)};Nowy;ul. A 1;90-000;B;nN;V;2025-06-01", since=day_of(at("2025-06-01"))
        )

    def move_points(self):
        since = self.pick.choice([None, day_of(at("2025-07-01"))])
        network.move_points(self.register, [self.pick.randrange(1, SIZE + 1)], {"station": "Nowa"}, since, "pomyłka")

    def claim(self):
        self._fact("claims", "Data;Dotyczy", day_of(self.office.clock.now), "przerwy", code=self._owed().point.ppe)

    def complain(self):
        self._fact("requests", "Rodzaj;Data wpływu", "reklamacja", day_of(self.office.clock.now) - timedelta(days=12))

    def record_breach(self):
        self._fact("breaches", "Standard;Data", 1, self._day())

    def record_voltage(self):
        self._fact("voltage", "Data;Odchylenie [%];Czas [h];Energia [kWh]", self._day(), 15, 3, 10)

    def record_quality(self):
        self._fact("quality-amounts", "Data;Parametr;Kwota [zł];Uzasadnienie", self._day(), "THD", 12, "umowa")

    def read_a_meter(self):
        period = "2024-01-01 00:00", "2026-01-01 00:00"
        self._fact("consumption", "Od;Do;Energia [kWh]", *period, 12345, code=self._owed().point.ppe)

    def enter_by_hand(self):
        manual_entries.enter_by_hand(self.register, self._owed(), {"amount": "77", "note": "oględziny"})

    def issue_and_hand_over(self):
        granting.issue_due(self.register, None)
        yield
        handover.hand_over(self.register, self.office.folder / "billing.csv")
        yield
        for _each in range(4):
            self.cancel_outage()
        yield
        for account in settling.accounts(self.register):
            if account.balance < 0 and not account.stray_entries:
                decisions.waive_seen(self.register, [account], "decyzja")

    def enter_price(self):
        self.office.load("prices", "Od;Do;Cena [zł/MWh]\n2026-01-01;2026-12-31;600,00")

    def enter_profile(self):
        self.office.load("profiles", profiles.text(profiles.days_of(2025)), replace="nowy profil")

    def read_the_law_anew(self):
        self.office.load(
            "settings", "Ustawienie;Wartość\ncatastrophic_in_yearly_sum;tak", since=day_of(year_start(2025))
        )

    def restore_and_go_on(self):
        restore(self.register, self.copy)
        yield
        self.log()

    def wait_hours(self):
        self.office.clock.now += 5 * HOUR

    def wait_days(self):
        self.office.clock.now += 6 * DAY

    def steps(self):
        """Makes each kind of change, in a seeded order, and pauses after each."""
        kinds = [
            *(self.log, self.log_open, self.log_to_come, self.correct_outage, self.correct_outage, self.cancel_outage),
            *(self.claim_for_the_neighbours, self.import_and_undo, self.add_points, self.correct_terms),
            *(self.change_customer, self.move_points, self.claim, self.complain, self.record_breach),
            *(self.record_voltage, self.record_quality, self.read_a_meter, self.enter_by_hand),
            *(self.issue_and_hand_over, self.enter_price, self.enter_profile, self.read_the_law_anew),
            *(self.wait_hours, self.wait_days),
        ]
        self.pick.shuffle(kinds)
        for kind in (self.black_out_a_feed, *kinds, self.wait_days, self.leave_the_feed_group, self.restore_and_go_on):
            for _pause in kind() or ():
                yield kind.__name__
            yield kind.__name__
