"""The annex of a grant or correction. A customer with a calculator can arrive at the letter's amount."""

from collections.abc import Iterator, Sequence

from models.results.letters import Settlement
from models.rules.answers import Answer
from models.rules.bonifications import Bonification, Line, total
from models.rules.codes import Basis, Formula, Topic
from models.rules.interruptions import Interruption
from models.rules.limits import Excess
from presentation import explain, labels
from presentation.formats import day, duration, moment, money, number
from reports import answer_words, citations, plain_words
from reports.fonts import BOLD
from reports.layout import Pages
from reports.letter import Letter
from reports.plain_words import choice_statement
from reports.stationery import site

_PER_KWH = "Cenę podaje się za megawatogodzinę (MWh), czyli za 1000 kWh, dlatego dzielimy ją przez 1000."
_BY_PROFILE = (
    "Standardowy profil zużycia podaje, jaka część zużycia przypada w danej grupie taryfowej na każdą godzinę roku. "
    "Zużycie za rok lub za okres odczytu mnożymy przez sumę wartości profilu z wymienionych godzin doby odniesienia "
    "(niepełną godzinę liczymy proporcjonalnie) i dzielimy przez sumę jego wartości z całego tego roku lub okresu."
)


def _of_line(line: Line, bonification: Bonification) -> Iterator[str]:
    threshold = number(bonification.terms.tariff.voltage_threshold, 0)
    if line.profile:
        yield _BY_PROFILE
    match line.formula:
        case Formula.ENERGY:
            yield (
                f"Za każdą niedostarczoną kilowatogodzinę (kWh) przysługuje {line.multiplier}-krotność ceny energii, "
                f"dlatego mnożymy przez {line.multiplier}. Energia niedostarczona to ta, którą zużyliby Państwo "
                "w czasie przekroczenia limitu."
            )
            if line.annual_kwh is not None and not line.profile:
                yield "8760 h to liczba godzin w roku."
            yield _PER_KWH
        case Formula.VOLTAGE_SMALL:
            yield (
                f"Gdy napięcie wykracza poza dopuszczalny zakres najwyżej o {threshold} %, przekroczenie (ΔU) dzielimy "
                f"przez {threshold}, podnosimy do kwadratu i mnożymy przez energię dostarczoną w dobie oraz jej cenę."
            )
            yield _PER_KWH
        case Formula.VOLTAGE_LARGE:
            yield (
                f"Gdy napięcie wykracza poza dopuszczalny zakres o więcej niż {threshold} %, do wartości energii "
                "dostarczonej w dobie dodajemy stawkę z taryfy za każdą godzinę odchylenia."
            )
            yield _PER_KWH
        case Formula.SHARE:
            daily = "" if line.days is None else " za każdy dzień zwłoki"
            yield (
                f"Za niedotrzymanie standardu przysługuje 1/{line.divisor} przeciętnego wynagrodzenia w gospodarce "
                f"narodowej{daily}, dlatego dzielimy je przez {line.divisor}."
            )


def formula_keys(members: list[Bonification]) -> str:
    """Each sentence once."""
    return " ".join(
        dict.fromkeys(
            text for bonification in members for line in bonification.lines for text in _of_line(line, bonification)
        )
    )


def _interruptions(pages: Pages, members: Sequence[Bonification]) -> None:
    excesses: dict[Interruption, list[Excess]] = {}
    for bonification in members:
        for cut in bonification.counted:
            excesses.setdefault(cut, [])
        if bonification.excess:
            excesses.setdefault(bonification.excess.interruption, []).append(bonification.excess)
    if not excesses:
        return
    rows = []
    for cut in sorted(excesses):
        limits = [
            f"{'jednorazowy' if excess.basis.is_single else 'roczny'} {duration(excess.limit)}"
            for excess in excesses[cut]
        ]
        over = [duration(excess.length) for excess in excesses[cut]]
        rows.append(
            [
                moment(cut.start),
                moment(cut.end),
                labels.kind(cut.planned),
                duration(cut.length, *(excess.limit for excess in excesses[cut])),
                "\n".join(limits) or "w sumie rocznej",
                "\n".join(over) or "—",
            ]
        )
    pages.heading("Przerwy a dopuszczalny czas ich trwania")
    header = ("Początek", "Koniec", "Rodzaj", "Czas trwania", "Limit", "Przekroczenie")
    pages.table(header, rows, shares=(19, 19, 14, 16, 17, 16), right=(3, 5))


def _row(line: Line, bonification: Bonification) -> list[str]:
    if line.formula == Formula.MANUAL:
        return [explain.period(line), "—", "kwota ustalona indywidualnie", money(line.amount)]
    return [
        explain.period(line),
        explain.origin(line),
        explain.arithmetic(line, bonification.terms),
        money(line.amount),
    ]


def _calculation(pages: Pages, position: int, bonification: Bonification) -> None:
    pages.need(96)
    title = plain_words.title(bonification)
    pages.paragraph(f"{position}. {title}", BOLD, 9.5)
    pages.y -= 4
    notes = [explain.subject(bonification)]
    if bonification.topic == Topic.SERVICE and bonification.lines:  # The title has named the standard.
        notes = [
            notes[0].removeprefix(f"{title}. ")
            if bonification.lines[0].term
            else f"Dzień zdarzenia: {day(bonification.day)} r."
        ]
    if bonification.needs_claim and not bonification.grants:
        notes.append(
            f"Wniosek dotyczący tego miejsca dostarczania wpłynął {day(bonification.claim_day)} r."
            if bonification.claim_day
            else "Bonifikaty udzielamy z własnej inicjatywy, bez wniosku."
        )
    if bonification.manual_note or bonification.basis == Basis.QUALITY:
        what = "Kwotę" if bonification.lines and bonification.lines[0].formula == Formula.MANUAL else "Ilość energii"
        notes.append(
            f"{what} ustalono indywidualnie. Uzasadnienie: "
            f"{bonification.manual_note or ''.join(line.note or '' for line in bonification.lines)}"
        )
    pages.paragraph(" ".join(notes), size=9)
    rows = [_row(line, bonification) for line in bonification.lines]
    if len(rows) > 1:
        rows.append(
            [
                "Razem",
                "",
                "" if bonification.energy_kwh is None else f"{number(bonification.energy_kwh, 0)} kWh",
                money(bonification.amount),
            ]
        )
    if rows:
        pages.table(
            ("Okres", "Źródło danych", "Obliczenie", "Kwota"),
            rows,
            shares=(22, 29, 37, 13),
            right=(3,),
            total=len(rows) > 1,
        )
    if bonification.grants:
        letters = ", ".join(dict.fromkeys(name for grant in bonification.grants for name in grant.letters))
        cells = [
            letters,
            money(bonification.granted),
            money(total([bonification.amount, bonification.waived])),
            money(bonification.difference),
        ]
        pages.table(
            ("Korekta pisma", "Kwota wcześniejsza", "Kwota po korekcie", "Różnica"),
            [cells],
            shares=(34, 24, 24, 18),
            right=(1, 2, 3),
            total=True,
        )


def _choices(pages: Pages, members: Sequence[Bonification]) -> None:
    statements = dict.fromkeys(
        choice_statement(name, bonification.terms) for bonification in members for name in bonification.choices
    )
    if not statements:
        return
    pages.heading("Przyjęte zasady", keep=30)
    priced = (line for bonification in members for line in bonification.lines if line.price_source)
    prices = dict.fromkeys(f"Cena {number(line.price, 2)} zł/MWh: {line.price_source}." for line in priced)
    for text in (*statements, *prices):
        pages.paragraph(text, size=8.5, bullet="•")


def _points(pages: Pages, settlements: Sequence[Settlement]) -> None:
    rows = [
        [
            settlement.account.point.ppe,
            site(settlement.account.contract),
            settlement.account.contract.seller or "—",
            money(settlement.amount),
        ]
        for settlement in settlements
    ]
    rows.append(["Razem", "", "", money(total(settlement.amount for settlement in settlements))])
    pages.heading("Wykaz punktów poboru")
    pages.table(("PPE", "Adres", "Sprzedawca", "Kwota"), rows, shares=(25, 35, 25, 15), right=(3,), total=True)


def findings_section(pages: Pages, answers: Sequence[Answer]) -> None:
    if sentences := answer_words.sentences(answers):
        pages.heading("Odpowiedź na wniosek", keep=30)
    for sentence in sentences:
        pages.paragraph(sentence, size=9, bullet="•")


def _of_account(pages: Pages, settlement: Settlement) -> None:
    members = settlement.members
    if settlement.corrects:
        plain_words.what_changed_section(pages, settlement)
    _interruptions(pages, members)
    pages.heading("Obliczenie", keep=110)
    for position, bonification in enumerate(members, 1):
        _calculation(pages, position, bonification)
    if len(members) > 1:
        terms = " + ".join(money(member.difference) for member in members).replace("+ -", "− ")
        pages.paragraph(f"Razem: {terms} = {money(settlement.amount)}", BOLD, 9.5)


def write(letter: Letter, settlements: Sequence[Settlement], *, with_findings: bool) -> None:
    pages = letter.pages
    members = [bonification for settlement in settlements for bonification in settlement.members]
    letter.annex("Obliczenie bonifikaty i podstawa prawna")
    if len(settlements) > 1:
        _points(pages, settlements)
    for settlement in settlements:
        if len(settlements) > 1:
            pages.heading(f"Punkt poboru {settlement.account.point.ppe}", size=12, keep=140)
        if with_findings:
            findings_section(pages, settlement.answers)
        _of_account(pages, settlement)
    if keys := formula_keys(members):
        pages.heading("Jak czytać obliczenie", keep=30)
        pages.paragraph(keys, size=9)
    _choices(pages, members)
    if cited := citations.of_bonifications(members, letter.paper.law):
        letter.legal_basis(cited)
