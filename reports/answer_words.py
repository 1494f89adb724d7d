"""What a letter says to a claim: which claim it answers, and why each interruption is granted or refused."""

from collections.abc import Sequence

from models.results.cases import case_number
from models.rules.answers import Answer, Decision, Finding
from models.rules.records import Claim
from presentation.formats import clock, day, duration, first_few, money, to_minute
from reports import plain_words, polish

APOLOGY = "Przepraszamy, że odpowiadamy z opóźnieniem."
NOT_END_CUSTOMER = "punkt nie zasilał odbiorcy końcowego, a tylko takiemu przysługuje ta bonifikata"


def claim_name(claim: Claim) -> str:
    return f"nr {case_number(claim)}, otrzymany {day(claim.received)} r."


def against_limit(finding: Finding) -> str:
    assert finding.interruption is not None
    return f"trwała {duration(finding.interruption.length, finding.limit)}; limit to {duration(finding.limit)}"


def _why_refused(finding: Finding) -> str:
    if finding.interruption is None:
        return "w tym dniu nie odnotowaliśmy przerwy wliczanej do limitów."
    if not finding.end_customer:
        return f"{NOT_END_CUSTOMER}."
    yearly = (
        f" Suma wliczana do limitu rocznego wyniosła {duration(finding.yearly_sum, finding.yearly_limit)}; "
        f"limit to {duration(finding.yearly_limit)}."
    )
    return f"przerwa {against_limit(finding)}.{yearly * finding.interruption.in_yearly_sum}"


def earlier_letters(numbers: Sequence[str]) -> str:
    if not numbers:
        return "rozliczyliśmy ją z kwotami z wcześniejszych pism"
    return f"{'pismo' if len(numbers) == 1 else 'pisma'} nr {first_few(numbers)}"


def sentence(finding: Finding) -> str:
    what = f"Przerwa z {day(finding.day)} r."
    if finding.interruption:
        what += f", godz.\u00a0{clock(to_minute(finding.interruption.start))}"
    match finding.decision:
        case Decision.GRANTED:
            return f"{what}: przyznajemy {money(finding.amount)}."
        case Decision.GRANTED_EARLIER:
            return f"{what}: bonifikatę już przyznaliśmy ({earlier_letters(finding.letters)})."
        case Decision.WAITING:
            return f"{what}: odpowiemy osobnym pismem."
    return f"{what}: bonifikata nie przysługuje, ponieważ {_why_refused(finding)}"


def sentences(answers: Sequence[Answer]) -> list[str]:
    return list(dict.fromkeys(sentence(finding) for answer in answers for finding in answer.findings))


def in_short(answers: Sequence[Answer]) -> str:
    """For a page one that has no room for the sentences."""
    findings = (finding for answer in answers for finding in answer.findings)
    days = [day(on) for on in sorted({finding.day for finding in findings if finding.decision == Decision.REFUSED})]
    if not days:
        return "O każdej wskazanej przerwie piszemy w załączniku."
    which = "przerwę z dnia" if len(days) == 1 else "przerwy z dni"
    return f"Bonifikata nie przysługuje za {which} {first_few(days, 4)}; powody podajemy w załączniku."


def refusal(refused: Sequence[Finding], *, of_all: bool) -> str:
    """The headline, in a letter that grants something else."""
    if of_all:
        return f"Odmawiamy bonifikaty za {'wskazaną przerwę' if len(refused) == 1 else 'wskazane przerwy'}"
    return f"Odmawiamy bonifikaty za {'jedną' if len(refused) == 1 else 'część'} ze wskazanych przerw"


def introduction(answers: Sequence[Answer]) -> str:
    """A firm's claim for many points is named once."""
    names = list(dict.fromkeys(claim_name(answer.claim) for answer in answers))
    if not names:
        return ""
    if len(names) == 1:
        text = f"Odpowiadamy na wniosek {names[0]}"
    else:
        numbers = dict.fromkeys(case_number(answer.claim) for answer in answers)
        text = f"Odpowiadamy na wnioski nr {polish.listed(list(numbers))}."
    if any(answer.verdict is None for answer in answers):
        text += " To odpowiedź częściowa; resztę rozpatrzymy w osobnym piśmie."
    return f"{text} {APOLOGY}" if any(answer.is_late for answer in answers) else text


def reason(answer: Answer) -> str:
    """Of a letter that grants. What was refused comes first, since a short message may lose the end."""
    refused_first = sorted(answer.findings, key=lambda finding: finding.decision != Decision.REFUSED)
    story = plain_words.story(answer.granted, of_letter=False)
    if answer.unasked:
        story = f"Za przerwy niewskazane we wniosku udzielamy {money(answer.unasked)} netto. {story}"
    return " ".join((*map(sentence, refused_first), story))
