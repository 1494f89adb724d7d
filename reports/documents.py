"""Refusals, certificates, claim forms and notices of planned outages."""

from collections.abc import Mapping, Sequence
from datetime import date

from reportlab.lib.units import mm

from models.rules.bonifications import Bonification, total
from models.rules.calendar import day_of
from models.rules.codes import Basis, Topic
from models.rules.interruptions import Interruption
from models.rules.limits import in_yearly_sum, yearly_use
from models.rules.records import Claim, Contract, Stage, VoltageDay
from models.rules.regulations import in_force
from presentation import explain, labels
from presentation.formats import day, duration, moment, money, number
from reports.choice_statements import STATEMENTS
from reports.fonts import BOLD
from reports.layout import ACCENT, GREY, LEFT, RIGHT, Pages
from reports.stationery import Envelope, Letter, Stationery, site
from resources.i18n import in_polish

_SAFETY = (
    "Zasilanie może wrócić wcześniej i bez uprzedzenia, dlatego instalację należy cały czas traktować jak będącą "
    "pod napięciem."
)


def _against_limits(
    pages: Pages,
    paper: Stationery,
    contract: Contract,
    own: Sequence[Interruption],
    history: Sequence[Interruption],
    years: range,
) -> None:
    settings = paper.law.settings
    pages.heading("Przerwy a dopuszczalny czas ich trwania")
    rows = []
    for each in own:
        allowed = paper.law.terms_at(each.start).limit(contract, Basis.single(each.planned))
        over = duration(each.length - allowed) if each.length > allowed else "brak"
        rows.append(
            [
                moment(each.start),
                moment(each.end),
                labels.kind(each.planned),
                duration(each.length),
                duration(allowed),
                over,
                "tak" if in_yearly_sum(each, paper.law) else "nie",
            ]
        )
    if rows:
        pages.table(
            ("Początek", "Koniec", "Rodzaj", "Czas trwania", "Limit", "Przekroczenie", "W sumie rocznej"),
            rows,
            (19, 19, 14, 16, 8, 15, 10),
            (3, 4, 5),
        )
    else:
        pages.paragraph("W tym okresie nie odnotowaliśmy przerw wliczanych do limitów.")
    sums = []
    for year in years:
        for planned, used in yearly_use(history, year, paper.law).items():
            allowed = paper.law.terms_on(date(year, 12, 31)).limit(contract, Basis.yearly(planned))
            sums.append(
                [
                    str(year),
                    "planowane" if planned else "nieplanowane",
                    duration(used),
                    duration(allowed),
                    duration(used - allowed) if used > allowed else "brak",
                ]
            )
    pages.table(
        ("Rok", "Przerwy", "Suma roczna", "Limit roczny", "Przekroczenie"), sums, (10, 20, 20, 20, 20), (2, 3, 4)
    )
    outside = STATEMENTS["catastrophic_in_sum" if settings.catastrophic_in_yearly_sum else "catastrophic_outside_sum"]
    pages.paragraph(
        "Bonifikata przysługuje za czas ponad limit. Do sumy rocznej nie wchodzą przerwy trwające do 3 minut. "
        f"{outside}",
        size=9,
    )


def refusal(
    paper: Stationery,
    envelope: Envelope,
    claim: Claim,
    first: date,
    history: Sequence[Interruption],
    voltage_days: Sequence[VoltageDay],
    granted: Sequence[str],
    note: str,
) -> bytes:
    """`history` is the point's interruptions up to the claim; `granted` names earlier letters."""
    assert envelope.contract is not None
    with in_polish():
        letter = Letter(paper, envelope, "refusal", f"wniosku o bonifikatę z dnia {day(claim.received)} r.")
        pages, contract, outage = letter.pages, envelope.contract, claim.topic == Topic.OUTAGE
        cause = (
            "nie stwierdziliśmy przekroczenia dopuszczalnego czasu przerw"
            if outage
            else "nie stwierdziliśmy odchyleń napięcia większych niż ±10 %"
        )
        if granted:
            cause = f"całą należną bonifikatę już przyznaliśmy (pisma: {', '.join(granted)})"
        elif outage and not contract.end_customer:
            cause = "punkt nie zasilał odbiorcy końcowego, a tylko takiemu przysługuje ta bonifikata"
        pages.callout(
            "Odmawiamy udzielenia bonifikaty", f"Za okres od {day(first)} do {day(claim.received)} r. {cause}."
        )
        pages.paragraph(note)
        if outage:
            own = [each for each in history if day_of(each.start) >= first and contract.runs_on(day_of(each.start))]
            _against_limits(pages, paper, contract, own, history, range(first.year, claim.received.year + 1))
        elif voltage_days:
            rows = [[day(each.day), f"{number(each.deviation, 0)} %", "±10 %"] for each in voltage_days]
            pages.table(("Doba", "Odchylenie od napięcia znamionowego", "Dopuszczalne"), rows, (1, 2, 1), (1, 2))
        pages.heading("Podstawa prawna", keep=36)
        for act in in_force(paper.law.tariff_regulations, first, claim.received):
            pages.paragraph(act.cite(claim.topic), size=8.5, bullet="•")
        for system in in_force(paper.law.system_regulations, first, claim.received) if outage else ():
            pages.paragraph(system.cite("limits"), size=8.5, bullet="•")
        letter.dispute()
        letter.sign()
        return pages.pdf()


def certificate(paper: Stationery, envelope: Envelope, first: date, last: date, cuts: Sequence[Interruption]) -> bytes:
    with in_polish():
        letter = Letter(paper, envelope, "certificate", "zaświadczenia o przerwach w dostarczaniu energii elektrycznej")
        pages = letter.pages
        found = (
            f"Liczba przerw: {len(cuts)}, łącznie {duration(sum(each.length for each in cuts))}"
            if cuts
            else "Nie odnotowaliśmy przerw"
        )
        pages.callout(found, f"Okres: od {day(first)} do {day(last)} r.")
        rows = [
            [
                moment(each.start),
                "trwa" if each.ongoing else moment(each.end),
                duration(each.length),
                f"{labels.kind(each.planned)}, {labels.name(labels.CLASSES, paper.law.terms_at(each.start).classify(each.length))}",
                each.cause[:400] or "—",
            ]
            for each in cuts
        ]
        pages.table(("Początek", "Koniec", "Czas trwania", "Rodzaj", "Przyczyna"), rows, (19, 19, 15, 23, 25), (2,))
        pages.paragraph(
            "Godziny podano według czasu urzędowego. Zaświadczenie nie obejmuje braku zasilania z powodu "
            "usterki instalacji odbiorcy, "
            "zgodnego z prawem wstrzymania dostaw ani ograniczeń, za których przyczynę operator nie odpowiada.",
            size=9,
        )
        letter.sign()
        return pages.pdf()


def claim_form(paper: Stationery, envelope: Envelope, members: Sequence[Bonification]) -> bytes:
    with in_polish():
        amount, contract, operator = total(each.amount for each in members), members[0].contract, paper.operator
        letter = Letter(paper, envelope, "claim_form", "bonifikaty przysługującej na wniosek", amount)
        pages = letter.pages
        pages.callout(
            f"Przysługuje Państwu {money(amount)} netto", "Bonifikaty udzielimy w ciągu 30 dni od otrzymania wniosku."
        )
        rows = [[explain.subject(each), money(each.amount)] for each in members]
        pages.table(("Zdarzenie", "Kwota"), rows, (85, 15), (1,))
        letter.sign()
        pages.new_page()
        sender = pages.block(
            LEFT, pages.y, 76 * mm, f"{contract.customer}\n{site(contract)}\nPPE {members[0].point.ppe}"
        )
        to = pages.block(
            108 * mm,
            53 * mm,
            78 * mm,
            f"{operator.name}\n{operator.address}\n{operator.postcode} {operator.town}",
            size=11,
        )
        pages.y = max(sender, to, 95 * mm) + 6
        pages.heading("Wniosek o udzielenie bonifikaty", 14)
        about = {
            "outage": "przekroczenie dopuszczalnego czasu przerw",
            "voltage": "niedotrzymanie parametrów jakościowych energii",
        }
        pages.paragraph(
            "Wnoszę o udzielenie bonifikaty za "
            f"{' oraz '.join(about[name] for name in dict.fromkeys(each.topic for each in members))} w punkcie poboru "
            f"{members[0].point.ppe}, w związku ze zdarzeniami:"
        )
        pages.table(("Zdarzenie", "Kwota"), rows, (85, 15), (1,))
        pages.need(70)
        for x, caption in ((LEFT, "miejscowość i data"), (RIGHT - 65 * mm, "podpis odbiorcy")):
            pages.box(x, pages.y + 44, 65 * mm, 0.4, GREY)
            pages.put(x, pages.y + 47, caption, size=8.5, colour=GREY)
        return pages.pdf()


def _when(stage: Stage) -> str:
    return f"od {moment(stage.start)} do {moment(stage.end) if stage.end else 'odwołania'}"


def notice(paper: Stationery, envelope: Envelope, stages: Sequence[Stage]) -> bytes:
    with in_polish():
        letter = Letter(paper, envelope, "notice", "planowanej przerwy w dostarczaniu energii elektrycznej")
        for stage in sorted(stages, key=lambda each: each.start):
            length = f"Przewidywany czas: {duration(stage.end - stage.start)}. " if stage.end else ""
            letter.pages.callout(f"Przerwa {_when(stage)}", f"{length}{'Powód: ' + stage.cause if stage.cause else ''}")
        letter.pages.paragraph(_SAFETY)
        letter.sign()
        return letter.pages.pdf()


def poster(
    paper: Stationery, envelope: Envelope, stages: Sequence[tuple[Stage, Mapping[str, Sequence[str]]]]
) -> tuple[bytes, str]:
    """The poster and the same as text for a website. Each stage comes with its addresses by town; no one is named."""
    with in_polish():
        letter = Letter(paper, envelope, "poster", "Planowana przerwa w dostarczaniu energii elektrycznej")
        pages, text = letter.pages, [letter.words("opening")]
        pages.paragraph("Planowane wyłączenie prądu", BOLD, 32, ACCENT)
        pages.paragraph(text[0], size=13)
        for stage, towns in stages:
            cause = f"Powód: {stage.cause}" if stage.cause else ""
            places = [
                f"{town}: {'; '.join(addresses)}".strip(": ") for town, addresses in towns.items() if town or addresses
            ]
            pages.heading(_when(stage).capitalize(), 20, 70)
            for place in places:
                pages.paragraph(place, size=13, bullet="•")
            pages.paragraph(cause, size=11, colour=GREY)
            text.append("\n".join(filter(None, (_when(stage).capitalize(), *places, cause))))
        pages.y += 10
        pages.paragraph(_SAFETY, BOLD, 11)
        pages.paragraph(letter.words("closing"), size=11)
        return pages.pdf(), "\n\n".join((*text, _SAFETY, letter.words("closing")))
