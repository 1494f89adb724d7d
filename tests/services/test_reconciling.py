"""The books, against sums that are kept here as an office works."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

import pytest
from python_calamine import CalamineWorkbook

from models.results.books import Part, month_of
from models.rules.calendar import DAY
from models.rules.codes import Move
from models.store import ledger
from presentation import books_texts
from services.administration import backups
from services.books import reconciling, statements
from services.documents import decisions, granting, handover
from services.recording import outside_grants
from services.settlement import settling
from tests.helpers import FAR, FIRM, HOME, at, pdf_text, ppe, refused
from tests.services.documents import hub
from tests.services.helpers import claim, issue
from tests.services.hub import wire

JUNE, JULY, AUGUST = (month_of(date(2025, month, 1)) for month in (6, 7, 8))
CODES = [ppe(101), ppe(102)]


def figures(books):
    return books.opening, {move: books.sum(move) for move in Move}, books.closing


def all_of(books):
    return figures(books), {seller: figures(part) for seller, part in books.by_seller.items()}, books.by_letter()


def reserved(reserve):
    return {part: reserve.sum(part) for part in Part if reserve.sum(part)}, reserve.unknown


class Life:
    def __init__(self, office, seed):
        self.office, self.register, self.pick = office, office.register, random.Random(seed)
        self.sums = Counter()
        self.last_letter = None
        rows = "".join(
            f"{code};Firma {code[-3:]};SN;III;8760;{seller}\n" for code, seller in zip(CODES, "A ", strict=True)
        )
        office.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Zużycie roczne;Sprzedawca\n{rows}")
        self.outages = [office.outage(code, end="2025-06-12 20:00") for code in CODES]

    def note(self, move, amount):
        self.sums[self.register.when().today.replace(day=1), move] += amount

    def sent(self, letters):
        for letter in letters:
            self.note(Move.ISSUED, letter.amount)
            self.last_letter = letter

    def correct_and_settle(self):
        self.office.correct(self.pick.choice(self.outages), end=f"2025-06-12 {self.pick.randrange(24):02}:30")
        for account in settling.all_accounts(self.register):
            if account.balance < 0 and self.pick.random() < 0.5:
                self.note(Move.WAIVED, decisions.waive(self.register, account.point.ppe, "decyzja"))
                self.last_letter = None
            elif account.balance < 0:
                self.sent(decisions.decrease(self.register, account.point.ppe, "decyzja"))
        self.sent(issue(self.office))

    def void(self):
        if letter := self.last_letter:
            decisions.void(self.register, letter.id, "pomyłka")
            self.note(Move.VOIDED, letter.amount)
            self.last_letter = None

    def take_waiver_back(self):
        for account in settling.all_accounts(self.register):
            if account.last_waiver:
                self.note(Move.WAIVED, -decisions.take_back_seen(self.register, account, "pomyłka"))

    def hand_over(self):
        if handover.waiting(self.register):
            self.note(Move.HANDED_OVER, handover.hand_over(self.register, self.office.folder / "billing.csv").amount)

    def correct_seller(self):
        self.office.amend(self.pick.choice(CODES), seller=self.pick.choice("CDEFGH"))

    def enter_outside(self, is_credited):
        number = f"BOK/{self.pick.randrange(10**6)}"
        row = f"{FIRM};2025-03-01;7,00;{number};2025-03-20;{'tak' if is_credited else 'nie'}"
        self.office.load("grants", f"PPE;Data zdarzenia;Kwota [zł];Pismo;Data pisma;Przekazano\n{row}")
        self.note(Move.PAID_OUTSIDE if is_credited else Move.OUTSIDE, Decimal(7))
        self.note(Move.WAIVED, decisions.waive(self.register, FIRM, "decyzja"))

    def remove_outside(self):
        for entered in outside_grants.listed(self.register)[:1]:
            outside_grants.remove(self.register, entered.values, "pomyłka")
            self.note(Move.PAID_OUTSIDE if entered.values["handed_over"] else Move.OUTSIDE, Decimal(-7))


def test_months_join_up_stay_as_they_closed_and_add_up_to_the_ledger(office):
    life, register = Life(office, seed=3), office.register
    steps = [life.correct_and_settle] * 3 + [life.void, life.hand_over, life.correct_seller] * 2
    steps += [partial(life.enter_outside, True), partial(life.enter_outside, False), life.take_waiver_back]
    life.pick.shuffle(steps)
    opening = [life.correct_and_settle, life.correct_seller, life.hand_over, life.void]
    closed = {}
    for step in (*opening, *steps, life.remove_outside, life.remove_outside):
        step()
        month = month_of(register.when().today)
        closed[month] = reconciling.books(register, *month)
        assert closed[month].closing == sum(item.amount for item in handover.waiting(register))
        office.clock.now += life.pick.choice((0, 1, 9, 20)) * DAY
    whole = reconciling.books(register, date(2025, 7, 1), max(closed)[1])
    assert len(closed) > 3 and [move for move in Move if not whole.has(move)] == [Move.RETURNED]
    balance = 0
    for books in whole.by_month[: len(closed)]:
        assert all_of(books) == all_of(closed[books.first, books.last])
        assert books.opening == balance and books.sum(Move.MOVED) == 0
        assert all(books.sum(move) == life.sums[books.first, move] for move in Move)
        sellers = books.by_seller.values()
        assert all(sum(seller.sum(move) for seller in sellers) == books.sum(move) for move in Move)
        assert sum(seller.opening for seller in sellers) == balance
        balance = books.closing
        assert sum(seller.closing for seller in sellers) == sum(line.amount for line in books.waiting()) == balance
    granted = whole.sum(Move.ISSUED) - whole.sum(Move.VOIDED) + whole.sum(Move.OUTSIDE) + whole.sum(Move.PAID_OUTSIDE)
    with register.read() as connection:
        assert granted - whole.sum(Move.WAIVED) == sum(entry.difference for entry in ledger.everything(connection))
    assert granted == sum(account.paid for account in settling.all_accounts(register))
    life.hand_over()
    assert reconciling.books(register, date(2025, 1, 1), date(2099, 1, 1)).waiting() == []


def test_a_restored_backup_leaves_the_books_as_they_were(local):
    local.outage(FIRM)
    copy = backups.backup(local.register, local.folder / "copy.sqlite")
    issue(local)
    handover.hand_over(local.register, local.folder / "billing.csv")
    before = all_of(reconciling.books(local.register, *JULY))
    local.clock.now = at("2025-08-05 12:00")
    backups.restore(local.register, copy)
    assert all_of(reconciling.books(local.register, *JULY)) == before


@pytest.mark.parametrize("is_voided", [False, True])
def test_what_the_hub_returns_comes_back_in_its_own_month(office, is_voided):
    hub.give_eic(office)
    office.outage(FIRM)
    (letter,) = issue(office)
    path = handover.hand_over(office.register, office.folder / "first.xml").file
    july = all_of(reconciling.books(office.register, *JULY))
    office.clock.now = at("2025-08-05 12:00")
    wire.receive(office, wire.batch_result(path, "ERROR", error="CE104"))
    office.clock.now = at("2025-09-05 12:00")
    if is_voided:
        decisions.void(office.register, letter.id, "pomyłka")
    else:
        hub.send(office)
    first, august, september = reconciling.books(office.register, JULY[0], date(2025, 9, 30)).by_month
    assert all_of(first) == july and (august.sum(Move.RETURNED), august.closing, september.closing) == (15, 15, 0)


def test_the_reserve_at_a_day_knows_nothing_of_later_claims_letters_or_voidings(local):
    for code in (FIRM, HOME, FAR):
        local.outage(code)
    local.outage(FIRM, "2025-06-29 12:00", "2025-07-01 06:00")
    june = ({Part.DUE: 15, Part.AWAITING_CLAIM: 30, Part.ONGOING: 30}, 1)
    assert reserved(reconciling.reserve(local.register, JUNE[1])) == june
    claim(local, day="2025-07-01")
    letters = issue(local)
    local.clock.now = at("2025-08-05 12:00")
    for letter in letters:
        decisions.void(local.register, letter.id, "pomyłka")
    assert reserved(reconciling.reserve(local.register, JUNE[1])) == june
    assert reserved(reconciling.reserve(local.register, AUGUST[1])) == ({Part.DUE: 90}, 1)
    july = reconciling.reconcile(local.register, *JULY)
    assert (july.books.closing, july.reserve.total, july.reserve.unknown) == (90, None, 1)
    assert books_texts.as_json(july)["reserve"]["total"] is None


def test_overpaid_and_lapsed_amounts_stand_beside_the_reserve(local):
    outage = local.outage(FIRM)
    issue(local)
    local.correct(outage, end="2025-06-11 10:00")
    local.outage(HOME)
    local.clock.now = at("2033-01-05 12:00")
    reserve = reconciling.reserve(local.register, date(2032, 12, 31))
    assert (reserve.total, reserved(reserve)) == (0, ({Part.TIME_BARRED: 30, Part.OVERPAID: 10}, 0))


def test_a_letter_that_was_dated_back_is_named_in_both_months(local):
    local.outage(FIRM)
    granting.issue_due(local.register, None, as_of=date(2025, 6, 20))
    for month in (JUNE, JULY):
        assert "BON/2025/00001" in " ".join(books_texts.cautions(reconciling.books(local.register, *month)))
    local.clock.now = at("2025-09-05 12:00")
    assert list(books_texts.cautions(reconciling.books(local.register, *AUGUST))) == []


def test_the_files_give_the_sums_and_letters_and_name_no_customer(local):
    local.amend(FIRM, seller="=1+1")
    local.outage(FIRM)
    issue(local)
    statements.export(local.register, *JULY, pdf := local.folder / "lipiec.pdf")
    text = pdf_text(pdf.read_bytes())
    assert "Saldo zamknięcia = 15,00 zł" in text and "BON/2025/00001" in text and "Firma Testowa" not in text
    statements.export(local.register, *JULY, workbook := local.folder / "lipiec.xlsx")
    rows = CalamineWorkbook.from_path(workbook).get_sheet_by_index(1).to_python()
    assert [row[:7] for row in rows[1:]] == [["=1+1", 0, 15, 0, 0, 15, 0], ["Razem", 0, 15, 0, 0, 15, 0]]


@pytest.mark.parametrize(("days", "name", "says"), [(-1, "a.pdf", "is before"), (0, "a.docx", ".pdf, .xlsx")])
def test_a_wrong_period_or_format_writes_nothing(local, days, name, says):
    last = JULY[0] + timedelta(days=days)
    assert says in str(refused(statements.export, local.register, JULY[0], last, local.folder / name))
    assert not (local.folder / name).exists()
