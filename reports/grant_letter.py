"""The letter that grants or corrects bonifications. A customer with a calculator can arrive at its amount."""

from collections.abc import Sequence
from decimal import Decimal

from models.document_types import DocumentType
from models.results.letters import Settlement
from models.rules.bonifications import Bonification, total
from models.rules.codes import Basis, Formula, Topic
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.limits import Excess
from models.rules.regulations import in_force
from presentation import explain, labels
from presentation.formats import day, duration, moment, money, number
from reports import polish, what_changed
from reports.choice_statements import statement
from reports.fonts import BOLD
from reports.layout import Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery

_SUBJECTS = {
    Topic.OUTAGE: "przerwy w dostarczaniu energii elektrycznej",
    Topic.VOLTAGE: "niedotrzymanie parametrów jakościowych energii elektrycznej",
    Topic.SERVICE: "niedotrzymanie standardów jakościowych obsługi",
}


def _citations(members: Sequence[Bonification], law: Law) -> list[str]:
    topics: dict[str, dict[str, None]] = {}
    cited = []
    for each in members:
        first = each.last_day if each.topic == Topic.SERVICE else each.day
        for regulation in (
            in_force(law.tariff_regulations, first, each.last_day)
            if each.basis not in (Basis.QUALITY, Basis.UNSTATED)
            else ()
        ):
            topics.setdefault(regulation.journal, {})[each.topic] = None
        if each.excess:
            cited += [
                f"{act.cite('limits')} – rodzaje przerw i ich dopuszczalny czas"
                for act in in_force(law.system_regulations, each.day, each.last_day)
            ]
        if each.basis == Basis.QUALITY:
            cited.append("umowa – wysokość bonifikaty za parametry jakościowe inne niż napięcie")
    tariff = [
        f"{act.cite(*topics[act.journal], 'deadlines')} – wysokość bonifikaty i termin jej udzielenia"
        for act in law.tariff_regulations
        if act.journal in topics
    ]
    return tariff + list(dict.fromkeys(cited))


def _interruptions(pages: Pages, members: Sequence[Bonification]) -> None:
    excesses: dict[Interruption, list[Excess]] = {}
    for each in members:
        for cut in each.counted:
            excesses.setdefault(cut, [])
        if each.excess:
            excesses.setdefault(each.excess.interruption, []).append(each.excess)
    if not excesses:
        return
    rows = []
    for cut in sorted(excesses):
        limits = [
            f"{'jednorazowy' if each.basis.is_single else 'roczny'} {duration(each.limit)}" for each in excesses[cut]
        ]
        over = [duration(each.length) for each in excesses[cut]]
        rows.append(
            [
                moment(cut.start),
                moment(cut.end),
                labels.kind(cut.planned),
                duration(cut.length),
                "\n".join(limits) or "w sumie rocznej",
                "\n".join(over) or "—",
            ]
        )
    pages.heading("Przerwy a dopuszczalny czas ich trwania")
    header = ("Początek", "Koniec", "Rodzaj", "Czas trwania", "Limit", "Przekroczenie")
    pages.table(header, rows, shares=(19, 19, 14, 16, 17, 16), right=(3, 5))


def _calculation(pages: Pages, position: int, each: Bonification) -> None:
    pages.need(96)
    pages.paragraph(f"{position}. {labels.basis(each.basis).capitalize()}", BOLD, 9.5)
    pages.y -= 4
    notes = [explain.subject(each)]
    if each.needs_claim and not each.grants:
        notes.append(
            f"Wniosek dotyczący tego miejsca dostarczania wpłynął {day(each.claim_day)} r."
            if each.claim_day
            else "Bonifikaty udzielamy z własnej inicjatywy, bez wniosku."
        )
    if each.manual_note or each.basis == Basis.QUALITY:
        what = "Kwotę" if each.lines and each.lines[0].formula == Formula.MANUAL else "Ilość energii"
        notes.append(
            f"{what} ustalono indywidualnie. Uzasadnienie: "
            f"{each.manual_note or ''.join(line.note or '' for line in each.lines)}"
        )
    pages.paragraph(" ".join(notes), size=9)
    rows = [
        [explain.period(line), explain.origin(line), explain.arithmetic(line, each.terms), money(line.amount)]
        for line in each.lines
    ]
    if len(rows) > 1:
        rows.append(
            ["Razem", "", "" if each.energy_kwh is None else f"{number(each.energy_kwh, 3)} kWh", money(each.amount)]
        )
    if rows:
        pages.table(
            ("Okres", "Źródło danych", "Obliczenie", "Kwota"),
            rows,
            shares=(22, 29, 37, 13),
            right=(3,),
            total=len(rows) > 1,
        )
    if each.grants:
        letters = ", ".join(dict.fromkeys(name for grant in each.grants for name in grant.letters))
        cells = [letters, money(each.granted), money(each.amount), money(each.difference)]
        pages.table(
            ("Korekta pisma", "Kwota wcześniejsza", "Kwota po korekcie", "Różnica"),
            [cells],
            shares=(34, 24, 24, 18),
            right=(1, 2, 3),
            total=True,
        )


def _decision(pages: Pages, members: Sequence[Bonification], amount: Decimal, corrects: bool) -> None:
    decision = "Udzielamy bonifikaty w kwocie"
    if corrects:
        decision = "Zmniejszamy bonifikatę o" if amount < 0 else "Zwiększamy bonifikatę o"
    pages.callout(f"{decision} {money(abs(amount))} netto", f"Słownie: {polish.amount_in_words(abs(amount))}")
    if corrects:
        earlier = total(each.granted for each in members)
        pages.paragraph(
            f"Kwota wcześniejsza: {money(earlier)}. Kwota po korekcie: {money(earlier + amount)}. "
            f"Różnica: {money(amount)}."
        )


def _choices(pages: Pages, members: Sequence[Bonification]) -> None:
    statements = dict.fromkeys(statement(name, each.terms) for each in members for name in each.choices)
    if not statements:
        return
    pages.heading("Przyjęte zasady", keep=30)
    priced = (line for each in members for line in each.lines if line.price_source)
    prices = dict.fromkeys(f"Cena {number(line.price, 2)} zł/MWh: {line.price_source}." for line in priced)
    for text in (*statements, *prices):
        pages.paragraph(text, size=8.5, bullet="•")


def _crediting(pages: Pages, seller: str, corrects: bool) -> None:
    what = "Różnica" if corrects else "Bonifikata"
    sentences = [f"{what} zostanie uwzględniona w rozliczeniu za najbliższy okres rozliczeniowy."]
    if seller:
        sentences.append(f"W ramach umowy kompleksowej rozlicza ją Państwa sprzedawca: {seller.rstrip('.')}.")
    sentences.append("Podane kwoty są kwotami netto; podatek VAT zostanie rozliczony na fakturze.")
    pages.heading("Sposób rozliczenia", keep=36)
    pages.paragraph(" ".join(sentences), size=9)


def render(paper: Stationery, envelope: Envelope, settlement: Settlement) -> bytes:
    members = settlement.members
    amount = settlement.amount
    corrects = envelope.document_type == DocumentType.CORRECTION
    about = " oraz ".join(_SUBJECTS[name] for name in dict.fromkeys(each.topic for each in members))
    letter = Letter(paper, envelope, f"{'korekty ' if corrects else ''}bonifikaty za {about}", amount)
    pages = letter.pages
    _decision(pages, members, amount, corrects)
    if corrects:
        what_changed.section(pages, settlement)
    _interruptions(pages, members)
    pages.heading("Obliczenie", keep=110)
    for position, each in enumerate(members, 1):
        _calculation(pages, position, each)
    if len(members) > 1:
        terms = " + ".join(money(each.difference) for each in members).replace("+ -", "− ")
        pages.paragraph(f"Razem: {terms} = {money(amount)}", BOLD, 9.5)
    _choices(pages, members)
    if citations := _citations(members, paper.law):
        letter.legal_basis(citations)
    _crediting(pages, settlement.account.contract.seller, corrects)
    letter.dispute()
    letter.sign()
    return pages.pdf()
