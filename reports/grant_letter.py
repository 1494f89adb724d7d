"""The letter that grants or corrects bonifications. A customer with a calculator can arrive at its amount."""

from collections.abc import Sequence

from models.document_types import DocumentType
from models.rules.bonifications import Bonification, total
from models.rules.codes import Basis, Formula, Topic
from models.rules.law import Law
from models.rules.regulations import in_force
from presentation import explain, labels
from presentation.formats import day, duration, moment, money, number
from reports import polish
from reports.choice_statements import STATEMENTS
from reports.fonts import BOLD
from reports.layout import Pages
from reports.stationery import Envelope, Letter, Stationery
from resources.i18n import in_polish

_SUBJECTS = {
    "outage": "przerwy w dostarczaniu energii elektrycznej",
    "voltage": "niedotrzymanie parametrów jakościowych energii elektrycznej",
    "service": "niedotrzymanie standardów jakościowych obsługi",
}


def _citations(members: Sequence[Bonification], law: Law) -> list[str]:
    topics: dict[str, dict[str, None]] = {}
    cited = []
    for each in members:
        first = each.last_day if each.topic == Topic.SERVICE else each.day
        for regulation in in_force(law.tariff_regulations, first, each.last_day) if each.basis != Basis.QUALITY else ():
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
    shown: dict[int, tuple[list[str], list[str], list[str]]] = {}
    for each in members:
        for cut in (*each.counted, each.excess.interruption) if each.excess else ():
            shown.setdefault(
                cut.start,
                ([moment(cut.start), moment(cut.end), labels.kind(cut.planned), duration(cut.length)], [], []),
            )
        if each.excess:
            _cells, limits, excess = shown[each.excess.interruption.start]
            limits.append(
                f"{'jednorazowy' if each.basis.startswith('single') else 'roczny'} {duration(each.excess.limit)}"
            )
            excess.append(duration(each.excess.length))
    if shown:
        pages.heading("Przerwy a dopuszczalny czas ich trwania")
        rows = [
            [*cells, "\n".join(limits) or "w sumie rocznej", "\n".join(excess) or "—"]
            for _start, (cells, limits, excess) in sorted(shown.items())
        ]
        pages.table(
            ("Początek", "Koniec", "Rodzaj", "Czas trwania", "Limit", "Przekroczenie"),
            rows,
            (19, 19, 14, 16, 17, 16),
            (3, 5),
        )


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
        pages.table(("Okres", "Źródło danych", "Obliczenie", "Kwota"), rows, (22, 29, 37, 13), (3,), len(rows) > 1)
    if each.grants:
        letters = ", ".join(dict.fromkeys(name for grant in each.grants for name in grant.letters))
        cells = [letters, money(each.granted), money(each.amount), money(each.difference)]
        pages.table(
            ("Korekta pisma", "Kwota wcześniejsza", "Kwota po korekcie", "Różnica"),
            [cells],
            (34, 24, 24, 18),
            (1, 2, 3),
            True,
        )


def kind_of(members: Sequence[Bonification]) -> DocumentType:
    return DocumentType.CORRECTION if any(each.grants for each in members) else DocumentType.GRANT


def render(paper: Stationery, envelope: Envelope, members: Sequence[Bonification]) -> bytes:
    with in_polish():
        amount, kind = total(each.difference for each in members), kind_of(members)
        about = " oraz ".join(_SUBJECTS[name] for name in dict.fromkeys(each.topic for each in members))
        letter = Letter(
            paper, envelope, kind, f"{'korekty ' if kind == 'correction' else ''}bonifikaty za {about}", amount
        )
        pages = letter.pages
        decision = (
            "Udzielamy bonifikaty w kwocie"
            if kind == "grant"
            else "Zmniejszamy bonifikatę o"
            if amount < 0
            else "Zwiększamy bonifikatę o"
        )
        pages.callout(f"{decision} {money(abs(amount))} netto", f"Słownie: {polish.amount_in_words(abs(amount))}")
        if kind == "correction":
            earlier = total(each.granted for each in members)
            pages.paragraph(
                f"Kwota wcześniejsza: {money(earlier)}. Kwota po korekcie: {money(earlier + amount)}. Różnica: "
                f"{money(amount)}."
            )
        _interruptions(pages, members)
        pages.heading("Obliczenie", keep=110)
        for position, each in enumerate(members, 1):
            _calculation(pages, position, each)
        if len(members) > 1:
            pages.paragraph(
                f"Razem: {' + '.join(money(each.difference) for each in members).replace('+ -', '− ')} = "
                f"{money(amount)}",
                BOLD,
                9.5,
            )
        if choices := dict.fromkeys(name for each in members for name in each.choices):
            pages.heading("Przyjęte zasady", keep=30)
            for name in choices:
                pages.paragraph(STATEMENTS[name], size=8.5, bullet="•")
            for price, source in dict.fromkeys(
                (line.price, line.price_source) for each in members for line in each.lines if line.price_source
            ):
                pages.paragraph(f"Cena {number(price, 2)} zł/MWh: {source}.", size=8.5, bullet="•")
        if citations := _citations(members, paper.law):
            pages.heading("Podstawa prawna", keep=36)
            for citation in citations:
                pages.paragraph(citation, size=8.5, bullet="•")
        seller = members[0].contract.seller
        pages.heading("Sposób rozliczenia", keep=36)
        pages.paragraph(
            (
                f"{'Różnica' if kind == 'correction' else 'Bonifikata'} zostanie uwzględniona w rozliczeniu za "
                "najbliższy okres rozliczeniowy. "
            )
            + (f"W ramach umowy kompleksowej rozlicza ją Państwa sprzedawca: {seller.rstrip('.')}. " if seller else "")
            + "Podane kwoty są kwotami netto; podatek VAT zostanie rozliczony na fakturze.",
            size=9,
        )
        letter.dispute()
        letter.sign()
        return pages.pdf()
