"""The letter that grants or corrects bonifications. Page one is plain and signed; the figures are in the annex."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from models.document_types import DocumentType
from models.results.letters import Settlement
from models.rules.answers import Decision
from models.rules.bonifications import Bonification, total
from models.rules.codes import Topic
from models.rules.records import Contract
from presentation.formats import money
from reports import answer_words, grant_annex, plain_words, polish
from reports.layout import Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery

_SUBJECTS = {
    Topic.OUTAGE: "przerwy w dostarczaniu energii elektrycznej",
    Topic.VOLTAGE: "niedotrzymanie parametrów jakościowych energii elektrycznej",
    Topic.SERVICE: "niedotrzymanie standardów jakościowych obsługi",
}


def _decision(pages: Pages, members: Sequence[Bonification], amount: Decimal, corrects: bool) -> None:
    decision = "Udzielamy bonifikaty w kwocie"
    if corrects:
        decision = "Zmniejszamy bonifikatę o" if amount < 0 else "Zwiększamy bonifikatę o"
    pages.callout(f"{decision} {money(abs(amount))} netto", f"Słownie: {polish.amount_in_words(abs(amount))}")
    if corrects:
        earlier = total(bonification.granted for bonification in members)
        pages.paragraph(
            f"Kwota wcześniejsza: {money(earlier)}. Kwota po korekcie: {money(earlier + amount)}. "
            f"Różnica: {money(amount)}."
        )


def _crediting(contracts: Sequence[Contract], today: date, amount: Decimal, corrects: bool) -> str:
    """A contract that has ended has no next billing period."""
    what = "Różnicę" if corrects else "Bonifikatę"
    ended = [contract for contract in contracts if contract.last_day and contract.last_day < today]
    sellers = list(dict.fromkeys(contract.seller for contract in contracts))
    contact = "prosimy o kontakt w celu ustalenia sposobu rozliczenia."
    if len(ended) == len(contracts):
        sentences = [f"Państwa umowa już się zakończyła, dlatego {contact}"]
    elif amount < 0:
        sentences = [
            f"Jeżeli wcześniejszą bonifikatę już Państwu rozliczono, najbliższy rachunek będzie wyższy o "
            f"{money(-amount)} netto. Jeżeli jeszcze nie, uwzględni on od razu kwotę po korekcie."
        ]
    else:
        sentences = [f"{what} zobaczą Państwo w rozliczeniu za najbliższy okres rozliczeniowy."]
        if ended:
            sentences.append(f"Nie dotyczy to punktów, w których umowa już się zakończyła; w ich sprawie {contact}")
    if len(sellers) > 1:
        sentences.append("Sprzedawców, którzy rozliczają poszczególne punkty, podajemy w załączniku.")
    elif sellers[0]:
        whose = "ówczesny" if len(ended) == len(contracts) else "Państwa"
        sentences.append(f"Rozliczenia dokona {whose} sprzedawca energii: {sellers[0].rstrip('.')}.")
    sentences.append("Kwoty podajemy netto; podatek VAT zostanie rozliczony na fakturze.")
    return " ".join(sentences)


def _page_one(paper: Stationery, envelope: Envelope, settlements: Sequence[Settlement], findings: str | None) -> Letter:
    """`findings` stands in place of a sentence for each claimed interruption."""
    members = [bonification for settlement in settlements for bonification in settlement.members]
    answers = [answer for settlement in settlements for answer in settlement.answers]
    amount = total(settlement.amount for settlement in settlements)
    corrects = envelope.document_type == DocumentType.CORRECTION
    *others, last = (_SUBJECTS[name] for name in dict.fromkeys(bonification.topic for bonification in members))
    about = f"{', '.join(others)} oraz {last}" if others else last
    letter = Letter(paper, envelope, f"{'korekty ' if corrects else ''}bonifikaty za {about}", amount)
    pages = letter.pages
    pages.paragraph(answer_words.introduction(answers))
    letter.replacing(number for settlement in settlements for number in settlement.replaces)
    refused = [finding for answer in answers for finding in answer.named(Decision.REFUSED)]
    reasons = list(dict.fromkeys(map(answer_words.sentence, refused)))
    all_refused = bool(refused) and len(refused) == sum(len(answer.findings) for answer in answers)
    refuse = partial(pages.callout, answer_words.refusal(refused, of_all=all_refused), findings or " ".join(reasons))
    if all_refused:
        refuse()
        pages.paragraph("Niezależnie od tego należy się Państwu bonifikata, o którą Państwo nie wnosili.")
    _decision(pages, members, amount, corrects)
    story = plain_words.what_changed_in_short(settlements) if corrects else plain_words.story(members)
    pages.paragraph(story if refused else f"{story} {findings or ''}".strip(), size=10.5)
    for sentence in answer_words.sentences(answers) if findings is None else ():
        if sentence not in reasons:
            pages.paragraph(sentence, bullet="•")
    if refused and not all_refused:
        refuse()
    pages.heading("Sposób rozliczenia", keep=36)
    contracts = [settlement.account.contract for settlement in settlements]
    pages.paragraph(_crediting(contracts, envelope.day, amount, corrects))
    letter.dispute()
    letter.sign(enclosure="obliczenie bonifikaty i podstawa prawna")
    return letter


def render(paper: Stationery, envelope: Envelope, settlements: Sequence[Settlement]) -> Pages:
    """Several settlements are those of one firm's points. Findings that page one has no room for go to the annex."""
    settlements = [
        settlement._replace(reasons=list(filter(None, map(envelope.worded, settlement.reasons))))
        for settlement in settlements
    ]
    answers = [answer for settlement in settlements for answer in settlement.answers if answer.findings]
    letter = _page_one(paper, envelope, settlements, None)
    in_annex = bool(answers) and (len(settlements) > 1 or len(letter.pages.blocks) > 1)
    if in_annex:
        letter = _page_one(paper, envelope, settlements, answer_words.in_short(answers))
    grant_annex.write(letter, settlements, with_findings=in_annex)
    return letter.pages
