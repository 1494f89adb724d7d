"""State machines of an office that logs, corrects, issues, waives, voids, exports and restores in any order."""

import csv
import tempfile
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from models.results.cases import Urgency
from models.rules.calendar import DAY, HOUR, day_of, day_start
from models.rules.contracts import nearest_contract
from models.rules.records import Outage, Scope, Stage
from models.searching import Query
from models.store import outages as stored_outages
from presentation import formats
from services import forms
from services.administration import backups
from services.administration.backups import restore, restore_at
from services.administration.opening import open_register
from services.documents import archive, decisions, granting, handover, letter_numbers
from services.recording import outages, timelines
from services.settlement import settling, work_list
from services.transfer import exports
from services.transfer.imports import run
from services.transfer.imports.job import Intent
from tests.helpers import FIRM, Clock, Office, ppe, refused

pytestmark = pytest.mark.heavy
CODES = [ppe(101), ppe(102)]
TERMS = "Zużycie roczne", "Limit jednorazowy nieplanowany", "Sprzedawca", "Stacja", "Zasilanie wspólne"

codes = st.sampled_from(CODES)
# Few days, around a new year, so that outages meet each other and the changes.
days = st.integers(0, 15).map(lambda step: date(2024, 12, 10) + timedelta(days=3 * step))
hours = st.sampled_from([10, 20, 26, 30, 50, 80])
picks = st.integers(0, 20)
new_terms = st.one_of(
    st.tuples(st.just(name), st.sampled_from(values))
    for name, values in zip(
        TERMS, (["4380", "17520"], ["8", "24"], ["A", "B"], ["Park", "Las"], ["Szpital", ""]), strict=True
    )
)


class OfficeLife(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.scratch = tempfile.TemporaryDirectory()
        folder = Path(self.scratch.name)
        self.register = open_register(str(folder / "register.sqlite"), clock=Clock("2025-03-01 12:00"))
        self.office = Office(self.register, folder).fill()
        rows = "".join(f"{code};Firma;SN;III;Park;8760\n" for code in CODES)
        self.office.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Stacja;Zużycie roczne\n{rows}")
        self.letters = {}
        """The amount of each letter that went out, by its number."""
        self.billed = Decimal(0)
        self.copies = []
        self.tenants = 0

    def teardown(self):
        self.register.close()
        self.scratch.cleanup()

    def accounts(self):
        return settling.all_accounts(self.register)

    def stored_outages(self):
        with self.register.read() as connection:
            return stored_outages.load(connection)

    def pick_outage(self, pick):
        found = self.stored_outages()
        return found[pick % len(found)]

    def save(self, outage, *stages):
        outages.save(self.register, replace(outage, stages=stages), outage, "pomyłka")

    def sent(self, issued):
        for letter in issued:
            assert letter.number not in self.letters
            self.letters[letter.number] = letter.amount
        self.office.clock.now += DAY

    def amounts_before(self, day):
        return {
            (each.point.ppe, each.contract.customer_id, each.basis, each.anchor.start): each.amount
            for each in settling.of_all_years(self.register)
            if each.day < day and each.lines
        }

    @initialize(day=days, length=hours)
    def begin_with_a_letter(self, day, length):
        self.log(None, day, max(length, 26), False)
        self.issue(None)

    @rule(code=st.none() | codes, day=days, length=hours, planned=st.booleans())
    def log(self, code, day, length, planned):
        start = day_start(day) + 8 * HOUR
        notice = day - timedelta(days=9) if planned else None
        for each in [code] if code else CODES:
            stage = Stage(start, start + length * HOUR, planned, scope=Scope(each), individual_notice=notice)
            outages.save(self.register, Outage("", (stage,)))

    @rule(pick=picks, length=hours, planned=st.booleans())
    def correct(self, pick, length, planned):
        outage = self.pick_outage(pick)
        first = outage.stages[0]
        notice = day_of(first.start) - timedelta(days=9) if planned else None
        self.save(outage, first._replace(end=first.start + length * HOUR, planned=planned, individual_notice=notice))

    @rule(pick=picks)
    def split(self, pick):
        outage = self.pick_outage(pick)
        first, *others = outage.stages
        if first.end - first.start > 4 * HOUR:
            middle = (first.start + first.end) // 2
            self.save(outage, first._replace(end=middle), first._replace(id=0, start=middle + HOUR), *others)

    @rule(pick=picks, day=days, code=codes)
    def move(self, pick, day, code):
        outage = self.pick_outage(pick)
        first = outage.stages[0]
        start = day_start(day) + 8 * HOUR
        notice = day - timedelta(days=9) if first.planned else None
        moved = first._replace(start=start, end=start + first.end - first.start, individual_notice=notice)
        self.save(outage, moved._replace(scope=Scope(code)))

    @rule(pick=picks)
    def cancel_or_reinstate(self, pick):
        outage = self.pick_outage(pick)
        outages.set_cancelled(self.register, outage, not outage.cancelled, "pomyłka")

    def terms_file(self, code, day, change):
        customer = self.contract_on(code, day).customer
        return f"PPE;Odbiorca;Napięcie;Grupa;{change[0]}\n{code};{customer};SN;III;{change[1]}"

    def contract_on(self, code, day):
        with self.register.read() as connection:
            timeline = timelines.of_point_id(connection, forms.point_id(connection, code))
        return nearest_contract(timeline.contracts, day)

    @rule(code=codes, day=days, change=new_terms)
    def refresh_from_a_day(self, code, day, change):
        before = self.amounts_before(day)
        self.office.load("points", self.terms_file(code, day, change), since=day)
        assert self.amounts_before(day) == before

    @rule(code=codes, day=days, change=new_terms)
    def correct_the_terms(self, code, day, change):
        before = {each.customer_id: each.owed for each in self.accounts() if each.entries}
        report = self.office.load("points", self.terms_file(code, day, change), replace="pomyłka")
        after = {each.customer_id: each.owed for each in self.accounts() if each.entries}
        moved = [(before[each], after[each]) for each in before if before[each] != after[each]]
        assert sorted((each.before, each.after) for each in report.effects) == sorted(moved)

    @rule(day=days, value=st.sampled_from(["tak", "nie"]))
    def read_the_law_anew(self, day, value):
        before = self.amounts_before(day)
        self.office.load("settings", f"Ustawienie;Wartość\ncatastrophic_in_yearly_sum;{value}", since=day)
        assert self.amounts_before(day) == before

    @rule(code=codes, day=days)
    def change_customer(self, code, day):
        if self.contract_on(code, day).customer_id != self.contract_on(code, day - timedelta(days=1)).customer_id:
            return  # Another name on a customer's first day would be a corrected name.
        self.tenants += 1
        before = self.amounts_before(day)
        header = "PPE;Odbiorca;Napięcie;Grupa;Zużycie roczne;Umowa od"
        self.office.load("points", f"{header}\n{code};Najemca {self.tenants};SN;III;8760;{day}", since=day)
        assert self.amounts_before(day) == before

    @rule(year=st.sampled_from([None, 2024, 2025]))
    def issue(self, year):
        before = {each.customer_id: each.granted for each in self.accounts()}
        self.sent(granting.issue_due(self.register, year).letters)
        for account in self.accounts():
            if account.granted != before[account.customer_id]:
                assert before[account.customer_id] < account.granted <= account.owed
            if year is None:
                assert account.balance <= 0

    @rule(waive=st.booleans())
    def decide(self, waive):
        for account in self.accounts():
            if account.balance < 0 and waive:
                assert decisions.waive_seen(self.register, [account], "decyzja") >= -account.balance
            elif account.balance < 0:
                self.sent(granting.issue_selection(self.register, [decisions.whole(account)], "decyzja"))
        assert all(each.balance >= 0 for each in self.accounts())

    @rule()
    def take_waivers_back(self):
        for account in self.accounts():
            if account.last_waiver:
                decisions.take_back_seen(self.register, account, "pomyłka")

    @rule()
    def hand_over(self):
        if handover.waiting(self.register):
            path = handover.hand_over(self.register, self.office.folder / "billing.csv").file
            rows = csv.DictReader(path.read_text("utf-8-sig").splitlines(), delimiter=";")
            self.billed += sum(Decimal(row["Kwota netto [zł]"].replace(",", ".")) for row in rows)
        assert self.billed == sum(self.letters.values())

    @rule()
    def back_up(self):
        self.copies.append(backups.backup(self.register, self.office.folder / f"copy{len(self.copies)}.sqlite"))

    @precondition(lambda self: self.copies)
    @rule(pick=picks)
    def restore_a_backup(self, pick):
        restore(self.register, self.copies[pick % len(self.copies)])
        assert backups.check(self.register).problems == []

    @invariant()
    def the_ledger_is_the_letters(self):
        held = {each.number: each.amount for each in archive.search(self.register, Query()).items}
        assert held == self.letters
        accounts = self.accounts()
        assert sum(each.paid for each in accounts) == sum(self.letters.values())
        assert sum(each.handed_over for each in accounts) == self.billed
        assert self.billed + sum(each.amount for each in handover.waiting(self.register)) == sum(held.values())

    @invariant()
    def whatever_is_unsettled_is_on_the_work_list(self):
        items = work_list.items(self.register)
        for account in self.accounts():
            own = [each for each in items if each.subject.contract.customer_id == account.customer_id]
            if account.balance > 0:
                assert any(each.deadline for each in own)
            elif account.balance < 0:
                assert any(each.urgency == Urgency.DECISION for each in own)
            else:
                assert all(each.subject.difference == 0 for each in own)


TestOfficeLife = OfficeLife.TestCase
TestOfficeLife.settings = settings(max_examples=8, stateful_step_count=30)


NUMBERS = ("A", "B", "C")
shapes = st.sampled_from([(2,), (26,), (30,), (60,), (30, 29), (2, 50), (2, 2)])


class OneAccount(RuleBasedStateMachine):
    """The firm's account, against books that are kept here by outage and use nothing of the program's.

    An hour beyond the limit earns 2.50. No interruption is both long and within a day, so no yearly sum is passed.
    """

    def __init__(self):
        super().__init__()
        self.scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self.scratch.name)
        self.clock = Clock("2025-09-01 12:00")
        self.homes = 0
        self.open(self.new_place())
        self.office.fill()
        self.earned = dict.fromkeys(NUMBERS, Decimal(0))
        self.paid = dict(self.earned)
        self.floors = [dict(self.earned)]
        """What the customer keeps for each outage, after each waiver that stands."""
        self.billed = Decimal(0)
        self.numbers = set()
        self.voidable = None

    def new_place(self):
        self.homes += 1
        return str(self.folder / f"register{self.homes}.sqlite")

    def open(self, location):
        self.register = open_register(location, clock=self.clock)
        self.office = Office(self.register, self.folder)

    def teardown(self):
        self.register.close()
        self.scratch.cleanup()

    def right(self):
        return {number: max(self.earned[number], self.floors[-1][number]) for number in NUMBERS}

    def balance(self):
        return sum(self.right().values()) - sum(self.paid.values())

    def sent(self, issued):
        (letter,) = issued
        assert letter.amount == self.balance() and letter.number not in self.numbers
        self.numbers.add(letter.number)
        self.voidable = (letter.id, self.paid)
        self.paid = self.right()

    @initialize(planned=st.booleans())
    def begin_with_a_letter(self, planned):
        self.record("A", (60,), planned)
        self.record("B", (30,), False)
        self.issue()

    @rule(number=st.sampled_from(NUMBERS), shape=shapes, planned=st.booleans())
    def record(self, number, shape, planned):
        """Each outage has its own odd minutes, so that no two earn the same."""
        position = NUMBERS.index(number)
        start = day_start(date(2025, 5 + position, 10))
        rows = []
        self.earned[number] = Decimal(0)
        for length in shape:
            end = start + length * HOUR + position * HOUR // 5
            times = ";".join(formats.iso_moment(moment) for moment in (start, end))
            rows.append(f"{number};{FIRM};{times};{'planowana;2025-01-02' if planned else 'nieplanowana;'}")
            self.earned[number] += max(0, Decimal(end - start) / HOUR - (16 if planned else 24)) * Decimal("2.5")
            start = end + HOUR
        header = "Numer;PPE;Początek;Koniec;Rodzaj;Powiadomiono"
        self.office.load("outages", "\n".join((header, *rows)), replace="pomyłka")

    @rule()
    def issue(self):
        issued = granting.issue_due(self.register, None).letters
        if self.balance() > 0:
            self.sent(issued)
        else:
            assert issued == []

    @precondition(lambda self: self.balance() < 0)
    @rule()
    def lower(self):
        self.sent(decisions.decrease(self.register, FIRM, "decyzja"))

    @precondition(lambda self: self.balance() < 0)
    @rule()
    def waive(self):
        right = self.right()
        fallen = {number: paid for number, paid in self.paid.items() if paid > right[number]}
        self.clock.now += DAY
        assert decisions.waive(self.register, FIRM, "decyzja") == sum(fallen[key] - right[key] for key in fallen)
        self.floors.append(self.floors[-1] | fallen)
        self.voidable = None

    @precondition(lambda self: len(self.floors) > 1)
    @rule()
    def take_the_waiver_back(self):
        decisions.take_back_waiver(self.register, FIRM, "pomyłka")
        self.floors.pop()

    @precondition(lambda self: self.voidable)
    @rule()
    def void(self):
        letter_id, self.paid = self.voidable
        decisions.void(self.register, letter_id, "pomyłka")
        self.voidable = None

    @rule()
    def hand_over(self):
        if handover.waiting(self.register):
            self.billed += handover.hand_over(self.register, self.folder / "billing.csv").amount
        assert self.billed == sum(self.paid.values())

    @rule()
    def move_by_export(self):
        written = exports.export_all(self.register, self.folder / f"export{self.homes}")
        self.register.close()
        self.open(self.new_place())
        report = run.run(self.register, {path.stem: [path] for path in written}, run.Options(), Intent())
        assert not report.problems
        self.voidable = None

    @rule()
    def restore_elsewhere(self):
        copy = backups.backup(self.register, self.folder / f"copy{self.homes}.sqlite")
        self.register.close()
        restore_at(location := self.new_place(), copy)
        self.open(location)
        if self.balance() > 0:
            assert "confirm-last" in str(refused(granting.issue_due, self.register, None))
        letter_numbers.confirm_last(self.register, [max(self.numbers)])

    @invariant()
    def the_account_is_as_in_the_books(self):
        accounts = settling.accounts(self.register, FIRM)
        owed, paid = sum(self.earned.values()), sum(self.paid.values())
        sums = [sum(getattr(account, name) for account in accounts) for name in ("owed", "paid", "waived", "balance")]
        assert sums == [owed, paid, sum(self.right().values()) - owed, self.balance()]
        assert self.billed + sum(item.amount for item in handover.waiting(self.register)) == paid


TestOneAccount = OneAccount.TestCase
TestOneAccount.settings = settings(max_examples=8, stateful_step_count=25, phases=[Phase.generate])
