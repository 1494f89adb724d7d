"""What every letter shares: letterhead, addressee, subject, the operator's wording and the signature."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from reportlab.lib.units import mm

from models.rules.records import Contract, Operator, Point
from presentation import formats, labels, wording
from reports import polish
from reports.fonts import BOLD, REGULAR
from reports.layout import ACCENT, GREY, LEADING, LEFT, RIGHT, Pages, wrap
from reports.stationery import Envelope, Stationery, site

# The instruction on how to dispute a letter. Only consumers may turn to the Koordynator.


# From koordynator.ure.gov.pl, "How to file a motion".
_COORDINATOR = (
    "Koordynatora do spraw negocjacji przy Prezesie Urzędu Regulacji Energetyki (ul. Towarowa 25a, "
    "00-869\u00a0Warszawa, koordynator.ure.gov.pl)"
)
_STATEMENTS = {
    True: "Zgadzamy się na udział w takim postępowaniu.",
    False: "Nie zgadzamy się na udział w takim postępowaniu.",
    None: "",
}


def dispute_instruction(contract: Contract, usual_days: int, out_of_court: bool | None) -> str:
    """A contract may shorten the term for answering a consumer, but not lengthen it."""
    days = contract.answer_days or usual_days
    if contract.is_consumer:
        days = min(days, usual_days)
    complaint = (
        "Mogą Państwo złożyć reklamację na nasz adres, podając numer pisma. "
        f"Odpowiemy w ciągu {days} {'dnia' if days == 1 else 'dni'}."
    )
    if not contract.is_consumer:
        return (
            f"{complaint} Jeżeli reklamacja nie zakończy sporu, mogą Państwo skierować sprawę do sądu powszechnego. "
            "Roszczenia związane z działalnością gospodarczą przedawniają się co do zasady po trzech latach, "
            "z końcem roku kalendarzowego (art. 118 Kodeksu cywilnego)."
        )
    return (
        f"{complaint} Jeżeli reklamacja nie zakończy sporu, mogą Państwo złożyć wniosek o jego pozasądowe "
        f"rozwiązanie do {_COORDINATOR}. {_STATEMENTS[out_of_court]}".rstrip()
        + " Mogą też Państwo skierować sprawę do sądu powszechnego. Roszczenia przedawniają się co do zasady po "
        "sześciu latach, z końcem roku kalendarzowego (art. 118 Kodeksu cywilnego)."
    )


# What every letter shares: letterhead, addressee, subject, the operator's wording and the signature.


# The window of a DL envelope (90 × 45 mm, on the right) over an A4 sheet folded in three, less some play.
WINDOW_LEFT, WINDOW_TOP = 108 * mm, 53 * mm
WINDOW_WIDTH, WINDOW_HEIGHT = 78 * mm, 33 * mm
BODY_TOP = 90 * mm
FOLDS = (99 * mm, 198 * mm)


def _name_size(name: str, room: float) -> int:
    """The largest at which the operator's name fits."""
    for size, most_lines in ((14, 1), (12, 1), (10, 2)):
        if len(wrap(name, BOLD, size, room)) <= most_lines:
            return size
    return 8


def _addressee_size(text: str) -> int:
    """The largest at which the addressee fits the envelope's window."""
    for size in (11, 10, 9, 8):
        if len(wrap(text, REGULAR, size, WINDOW_WIDTH)) * size * LEADING <= WINDOW_HEIGHT:
            return size
    return 7


def headed(paper: Stationery, title: str, footer: str, draft: bool = False) -> Pages:
    operator = paper.operator
    stamps = (
        "PROJEKT – pismo nie zostało wydane" if draft else "",
        "DANE PRZYKŁADOWE – operator i odbiorcy są fikcyjni" if paper.demo else "",
    )
    pages = Pages(title, operator.name, footer, " · ".join(filter(None, stamps)))
    room = RIGHT - LEFT - (46 * mm if paper.logo else 0)
    contact = (
        f"{operator.address}, {operator.postcode} {operator.town}" if operator.address else "",
        f"NIP {operator.nip}" if operator.nip else "",
        f"tel. {operator.phone}" if operator.phone else "",
        operator.email,
    )
    y = pages.block(LEFT, 15 * mm, room, operator.name, font=BOLD, size=_name_size(operator.name, room), colour=ACCENT)
    y = pages.block(LEFT, y + 2, room, " · ".join(filter(None, contact)), size=8.5, colour=GREY)
    y = max(y + 4, (33 if paper.logo else 28) * mm)
    if paper.logo:
        pages.image(paper.logo, RIGHT - 42 * mm, 13 * mm, 42 * mm, 18 * mm)
    pages.box(LEFT, y, RIGHT - LEFT, 0.8, ACCENT)
    pages.y = y + 8
    return pages


def signature(pages: Pages, operator: Operator, greeting: str = "") -> None:
    """Room to sign, above the signatory's name."""
    pages.need(46 + _signer_height(operator))
    pages.put(WINDOW_LEFT, pages.y + 4, greeting)
    pages.box(WINDOW_LEFT, pages.y + 44, 60 * mm, 0.4, GREY)
    pages.y = pages.block(WINDOW_LEFT, pages.y + 47, WINDOW_WIDTH, _signer(operator), size=9)


def _signer(operator: Operator) -> str:
    return "\n".join(filter(None, (operator.signatory, operator.signatory_title))) or "podpis osoby upoważnionej"


def _signer_height(operator: Operator) -> float:
    return 12 * len(wrap(_signer(operator), REGULAR, 9, WINDOW_WIDTH))


def dateline(pages: Pages, operator: Operator, day: date) -> None:
    text = ", ".join(filter(None, (operator.town, f"{formats.day(day)} r.")))
    pages.block(LEFT + 75 * mm, pages.y, RIGHT - LEFT - 75 * mm, text, right=True)


class Sheet:
    """The top of a first page: letterhead, date, reference number, addressee and fold marks."""

    def __init__(self, paper: Stationery, envelope: Envelope, subject: str, amount: Decimal | None = None) -> None:
        self.paper = paper
        self.envelope = envelope
        self.number = number = envelope.number or "(projekt)"
        self.pages = pages = headed(paper, f"{number} {subject}", f"Pismo nr {number}", draft=not envelope.number)
        dateline(pages, paper.operator, envelope.day)
        pages.put(LEFT, pages.y, f"Nasz znak: {number}")
        self._values = {
            "operator": paper.operator.name,
            "numer": number,
            "data": formats.day(envelope.day),
            "kwota": formats.money(amount),
        }
        self.below_reference = pages.y + 10 * LEADING
        pages.y += 26
        self.below_point = pages.y
        if envelope.point and envelope.contract:
            others = " i pozostałych wymienionych w załączniku" if envelope.point_count > 1 else ""
            self._values |= {
                "odbiorca": envelope.contract.customer,
                "ppe": envelope.point.ppe + others,
                "adres": site(envelope.contract),
            }
            self._address(envelope.point, envelope.contract)

    def _address(self, point: Point, contract: Contract) -> None:
        pages = self.pages
        text = labels.addressee(contract)
        top = max(WINDOW_TOP, pages.y)
        below = pages.block(WINDOW_LEFT, top, WINDOW_WIDTH, text, size=_addressee_size(text))
        caption, name = "Punkt poboru energii (PPE)", point.ppe
        details = f"{site(contract)}\nNapięcie {contract.voltage}, grupa przyłączeniowa {contract.connection_group}"
        if self.envelope.point_count > 1:
            caption, name = "Punkty poboru energii (PPE)", f"Liczba punktów: {self.envelope.point_count}"
            details = f"Wykaz w załączniku\nNIP odbiorcy: {contract.nip}"
        pages.put(LEFT, top, caption, size=8, colour=GREY)
        y = pages.block(LEFT, top + 11, 68 * mm, name, font=BOLD, size=9.5)
        self.below_point = pages.block(LEFT, y, 68 * mm, details.strip(), size=8.5, colour=GREY)
        for fold in FOLDS:
            pages.box(6 * mm, fold, 4 * mm, 0.4, GREY)
        pages.y = max(BODY_TOP, self.below_point + 10, below + 10)

    def words(self, part: str) -> str:
        key = f"{self.envelope.document_type}.{part}"
        return wording.fill(self.paper.wording[key], self._values)


class Letter(Sheet):
    """A `title` stands in place of "Dotyczy:"."""

    def __init__(
        self, paper: Stationery, envelope: Envelope, subject: str, amount: Decimal | None = None, *, title: str = ""
    ) -> None:
        super().__init__(paper, envelope, subject, amount)
        if envelope.point and envelope.contract:
            if title:
                self.pages.paragraph(title, BOLD, 14, ACCENT)
            else:
                self.pages.paragraph(f"Dotyczy: {subject}", BOLD, 10.5)
            self.pages.y += 3
            self.say("opening")

    def say(self, part: str) -> None:
        for paragraph in self.words(part).split("\n"):
            self.pages.paragraph(paragraph)

    def replacing(self, void_numbers: Iterable[str]) -> None:
        if numbers := list(dict.fromkeys(void_numbers)):
            which = "unieważnione pismo" if len(numbers) == 1 else "unieważnione pisma"
            self.pages.paragraph(f"To pismo zastępuje {which} nr {polish.listed(numbers)}.", BOLD)

    def legal_basis(self, citations: Iterable[str]) -> None:
        self.pages.heading("Podstawa prawna", keep=36)
        for citation in citations:
            self.pages.paragraph(citation, size=8.5, bullet="•")

    def reply_page(self, sender: str) -> None:
        """Start a page that the customer sends back, with the operator's address in the envelope's window."""
        pages = self.pages
        operator = self.paper.operator
        pages.new_page()
        below_sender = pages.block(LEFT, pages.y, 76 * mm, sender)
        address = f"{operator.name}\n{operator.address}\n{operator.postcode} {operator.town}"
        below_address = pages.block(WINDOW_LEFT, WINDOW_TOP, WINDOW_WIDTH, address, size=11)
        pages.y = max(below_sender, below_address, 95 * mm) + 6

    def customers_signature(self) -> None:
        pages = self.pages
        pages.need(70)
        for x, caption in ((LEFT, "miejscowość i data"), (RIGHT - 65 * mm, "podpis odbiorcy")):
            pages.box(x, pages.y + 44, 65 * mm, 0.4, GREY)
            pages.put(x, pages.y + 47, caption, size=8.5, colour=GREY)

    def dispute(self) -> None:
        contract = self.envelope.contract
        assert contract is not None
        days = self.paper.law.terms_on(self.envelope.day).tariff.request_term_days
        self.pages.heading("Jeżeli nie zgadzają się Państwo z tym pismem", keep=36)
        self.pages.paragraph(dispute_instruction(contract, days, self.paper.out_of_court), size=9.5)

    def sign(self, enclosure: str = "") -> None:
        pages = self.pages
        pages.need(76 + _signer_height(self.paper.operator))
        pages.y += 3
        self.say("closing")
        signature(pages, self.paper.operator, "Z poważaniem")
        if enclosure:
            pages.put(LEFT, pages.y - 12, f"Załącznik: {enclosure}", size=9, colour=GREY)

    def annex(self, title: str) -> None:
        """Start the part for whoever checks the letter, on a new page."""
        self.pages.new_page()
        self.pages.paragraph(f"Załącznik do pisma nr {self.number}", size=9, colour=GREY)
        self.pages.paragraph(title, BOLD, 13, ACCENT)
