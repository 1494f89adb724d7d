"""The day's log and the shift's hand-over report. They are always in Polish."""

from collections.abc import Iterable, Mapping, Sequence

from reportlab.lib.units import mm

from models.results.calls import CallEntry, CallState
from models.results.history import HistoryEntry, Image
from models.results.outages import DaysLog, Journal, LoggedOutage, OpenOutage, ShiftEnd, count_off
from models.results.points import Supplied
from models.results.shift import Concern, ShiftItem
from models.rules.calendar import day_of
from models.rules.records import Outage, Stage
from presentation import formats, labels
from presentation.formats import moment
from presentation.tables import call_tables, outage_tables
from reports import polish
from reports.fonts import BOLD
from reports.layout import ACCENT, GREY, LEFT, RIGHT, Pages
from reports.letter import headed
from reports.stationery import Stationery


def _table(
    pages: Pages, title: str, columns: Mapping[str, float], rows: Iterable[Sequence[object]], count: int = 0
) -> None:
    """`columns` are titles with their shares of the width."""
    texts = [["" if cell is None else str(cell) for cell in cells] for cells in rows]
    pages.heading(f"{title} ({count or len(texts)})" if texts else title, keep=36)
    if texts:
        pages.table(list(columns), texts, list(columns.values()), size=8)
    else:
        pages.paragraph("Brak.", size=9, colour=GREY)


def _minute(at: int | None) -> str:
    return moment(at and formats.to_minute(at))


def _end(outage: Outage, stage: Stage, now: int) -> str:
    if outage.cancelled:
        return "odwołana"
    if stage.end is None:
        return "trwa" if stage.start <= now else formats.UNKNOWN
    return f"{moment(stage.end)} (według planu)" if stage.by_plan else moment(stage.end)


def _outages(pages: Pages, title: str, logged: Iterable[LoggedOutage], now: int) -> None:
    """A row for each stage."""
    columns = {"Numer": 14, "Obszar": 22, "Początek": 16, "Koniec": 16, "Punkty": 8, "Przyczyna, element, brygada": 28}
    rows = []
    listed = list(logged)
    for outage, counts, work, singles in listed:
        about = "; ".join(filter(None, (outage_tables.causes(outage.stages), work.cause_code, work.element, work.crew)))
        number = f"{outage.number}\n{labels.kind(outage.stages[0].planned)}".strip()
        for stage, count in zip(outage.stages, counts, strict=True):
            area = labels.scope(stage.scope)
            if contract := singles.get(stage.scope.ppe):
                area = f"{labels.single_customer(contract)}\n{area}"
            rows.append((number, area, moment(stage.start), _end(outage, stage, now), count, about))
            number = about = ""
    _table(pages, title, columns, rows, len(listed))


def _calls(pages: Pages, title: str, calls: Iterable[CallEntry]) -> None:
    columns = {"Godzina": 16, "Adres i odbiorca": 30, "Telefon": 14, "Stan": 17, "Uwagi": 27}
    rows = []
    for entry in calls:
        who = "\n".join(filter(None, (call_tables.place(entry), entry.contract and labels.customer(entry.contract))))
        notes = ("zagrożenie" if entry.call.hazard else "", entry.call.note, entry.call.outcome)
        state = f"{call_tables.state(entry)}\n{entry.outage_number}".strip()
        rows.append((_minute(entry.call.at), who, call_tables.phone(entry), state, "; ".join(filter(None, notes))))
    _table(pages, title, columns, rows)


def _notes(pages: Pages, journal: Journal) -> None:
    numbers = {outage.outage.id: outage.outage.number for outage in journal.outages}
    rows = ((_minute(note.at), numbers[note.outage_id], note.who, note.text) for note in journal.notes)
    _table(pages, "Wpisy", {"Godzina": 16, "Przerwa": 14, "Kto": 14, "Treść": 60}, rows)


def _operations(pages: Pages, journal: Journal) -> None:
    columns = {"Godzina": 18, "Łącznik": 18, "Stan": 22, "Przerwa": 14, "Przyczyna": 32}
    rows = (
        (
            moment(operation.at),
            operation.switch,
            labels.switch_state(operation.closed),
            operation.number,
            operation.cause,
        )
        for operation in journal.operations
    )
    if journal.operations:
        _table(pages, "Czynności łączeniowe", columns, rows)


def _operation(image: Image) -> str:
    text = f"{moment(image['at'])} {image['switch']} {labels.switch_state(image['closed'])}"
    details = ("wycofana" if image["withdrawn"] else "", "planowana" if image["planned"] else "", image["cause"])
    return ", ".join(filter(None, (text, *details)))


def _corrections(pages: Pages, entries: Iterable[HistoryEntry]) -> None:
    rows = [
        (_minute(entry.at), entry.who, before, after, entry.reason)
        for entry in entries
        if (before := _operation(entry.before)) != (after := _operation(entry.after))
    ]
    if rows:
        _table(pages, "Poprawki czynności", {"Godzina": 16, "Kto": 12, "Było": 26, "Jest": 26, "Powód": 24}, rows)


def _switches(pages: Pages, items: Iterable[ShiftItem]) -> None:
    if rows := [(item.place, item.remark, _minute(item.since)) for item in items if item.concern == Concern.SWITCH]:
        _table(pages, "Łączniki poza układem normalnym", {"Łącznik": 44, "Stan": 38, "Od": 16}, rows)


def _handovers(pages: Pages, journal: Journal) -> None:
    rows = (
        (
            _minute(shift.at),
            shift.leaving,
            f"{shift.arriving}\n{_minute(shift.accepted_at)}" if shift.accepted_at else "nie przyjęto",
            shift.remarks,
        )
        for shift in journal.handovers
    )
    _table(pages, "Przekazania zmiany", {"Godzina": 16, "Zdaje": 16, "Przyjmuje": 18, "Uwagi": 54}, rows)


def _begin(paper: Stationery, title: str, now: int) -> Pages:
    pages = headed(paper, title, f"{title} · stan na {_minute(now)}")
    pages.paragraph(title, BOLD, 15, ACCENT)
    return pages


def days_log(paper: Stationery, log: DaysLog, now: int) -> bytes:
    journal = log.journal
    pages = _begin(paper, f"Dziennik dyspozytorski z dnia {formats.day(day_of(journal.start))} r.", now)
    _outages(pages, "Przerwy", journal.outages, now)
    _operations(pages, journal)
    _corrections(pages, log.corrections)
    _switches(pages, log.abnormal)
    _notes(pages, journal)
    _calls(pages, "Telefony", journal.calls)
    if log.earlier_calls:
        _calls(pages, "Zgłoszenia z poprzednich dni, otwarte na początku doby", log.earlier_calls)
    _handovers(pages, journal)
    return pages.pdf()


def _open_outages(pages: Pages, running: Sequence[OpenOutage], now: int) -> None:
    columns = {
        "Numer": 14,
        "Obszar i przyczyna": 26,
        "Początek": 16,
        "Bez zasilania": 10,
        "Przewidywany powrót": 16,
        "Stan": 22,
    }
    rows = (
        (
            open_outage.outage.number,
            f"{outage_tables.open_areas(open_outage)}\n{outage_tables.causes(open_outage.stages)}".strip(),
            moment(open_outage.start),
            f"{len(open_outage.recorded_off)}\n(plan: {len(open_outage.by_plan)})"
            if open_outage.by_plan
            else len(open_outage.point_ids),
            moment(open_outage.expected_return),
            outage_tables.open_state(open_outage, now),
        )
        for open_outage in running
    )
    _table(pages, "Przerwy trwające i niepotwierdzone", columns, rows)


def _dependent(pages: Pages, dependent: Iterable[Supplied]) -> None:
    columns = {"Odbiorca": 32, "Adres": 26, "Telefon": 14, "Bez zasilania od": 16, "Przewidywany powrót": 16}
    rows = (
        (labels.customer(contract), labels.address(contract), contract.phone, moment(since), moment(until))
        for _point, contract, since, until in dependent
    )
    _table(pages, "Wyłączeni odbiorcy zależni od zasilania", columns, rows)


def _stations_and_switches(pages: Pages, items: Sequence[ShiftItem]) -> None:
    columns = {"Stacja": 28, "Numer": 14, "Punkty": 8, "Od": 16, "Przewidywany powrót": 16, "Pierwszy limit": 16}
    dark = (
        (item.place, item.number, item.points, _minute(item.since), _minute(item.until), _minute(item.limit))
        for item in items
        if item.concern == Concern.DARK
    )
    _table(pages, "Stacje bez zasilania i limity", columns, dark)
    if by_plan := [
        (item.place, item.number, item.points, _minute(item.since), _minute(item.until), _minute(item.limit))
        for item in items
        if item.concern == Concern.UNCONFIRMED
    ]:
        _table(pages, "Stacje wyłączone tylko według planu, bez potwierdzenia", columns, by_plan)
    fed = ((item.place, _minute(item.since), item.remark) for item in items if item.concern == Concern.GENERATOR)
    _table(pages, "Agregaty", {"Stacja": 28, "Od": 16, "Uwagi": 54}, fed)
    _switches(pages, items)
    if sheets := [(item.place, item.remark, _minute(item.since)) for item in items if item.concern == Concern.SHEET]:
        _table(pages, "Niedokończone karty przełączeń", {"Praca": 34, "Stan": 48, "Termin": 16}, sheets)


def _signatures(pages: Pages, shift: ShiftEnd) -> None:
    pages.need(70)
    for x, caption in ((LEFT, f"zdaje: {shift.leaving}"), (RIGHT - 65 * mm, f"przyjmuje: {shift.arriving}")):
        pages.box(x, pages.y + 40, 65 * mm, 0.4, GREY)
        pages.block(x, pages.y + 43, 65 * mm, caption, size=8.5, colour=GREY)


def hand_over(paper: Stationery, shift: ShiftEnd, now: int) -> bytes:
    journal = shift.journal
    pages = _begin(paper, "Raport przekazania zmiany", now)
    off, by_plan = count_off(shift.open_outages)
    calls = len(journal.calls)
    pages.callout(
        f"{formats.number(off)} {polish.form(off, 'punkt', 'punkty', 'punktów')} poboru bez zasilania",
        f"Zmiana od {_minute(journal.start)} do {_minute(now)}. "
        f"Przyjęto {calls} {polish.form(calls, 'telefon', 'telefony', 'telefonów')}.",
    )
    if by_plan:
        pages.paragraph(f"Ponadto {labels.off_by_plan(by_plan)}.")
    pages.paragraph(shift.remarks)
    _calls(pages, "Zagrożenia, którymi trzeba się zająć", (entry for entry in shift.open_calls if entry.call.is_alarm))
    _dependent(pages, shift.dependent)
    _open_outages(pages, shift.open_outages, now)
    if noted := [
        (_minute(item.since), item.number, item.remark) for item in shift.items if item.concern == Concern.NOTE
    ]:
        _table(pages, "Wpisy do trwających przerw", {"Godzina": 16, "Przerwa": 14, "Treść": 74}, noted)
    _stations_and_switches(pages, shift.items)
    waiting = (entry for entry in shift.open_calls if entry.state != CallState.ATTACHED and not entry.call.is_alarm)
    _calls(pages, "Zgłoszenia niewyjaśnione i do oddzwonienia", waiting)
    _outages(pages, "Wyłączenia planowane na najbliższą dobę", shift.coming, now)
    notices = outage_tables.notices(shift.notices, day_of(now))
    rows = (
        [column.show(cell) for column, cell in zip(notices.columns, row.cells, strict=True)] for row in notices.rows
    )
    _table(pages, notices.title, dict.fromkeys((column.title for column in notices.columns), 1), rows)
    still_open = {open_outage.outage.id for open_outage in shift.open_outages}
    _outages(
        pages,
        "Zakończone podczas zmiany",
        (outage for outage in journal.outages if outage.outage.id not in still_open and outage.outage.start <= now),
        now,
    )
    _operations(pages, journal)
    _notes(pages, journal)
    _signatures(pages, shift)
    return pages.pdf()
