"""What happened, why a bonification is owed and what changed in it, in sentences for the customer."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from models.results.letters import Figures, Settlement
from models.rules.bonifications import Anchor, Bonification
from models.rules.calendar import HOUR, MINUTE, SECOND, day_of
from models.rules.codes import Basis, Topic
from models.rules.law import Terms
from models.rules.limits import Excess
from presentation import explain, json_output, labels
from presentation.formats import clock, day, duration, moment, money, number, shown_length
from reports import polish
from reports.layout import Pages
from resources.i18n import _

# What happened and why a bonification is owed, in sentences for someone who has never read the regulation.


_NAMED_DAYS = 4
_IN_SHORT = {
    Topic.OUTAGE: "Przerwy w dostawie prądu trwały dłużej, niż dopuszczają przepisy lub umowa",
    Topic.VOLTAGE: "Dostarczana energia nie miała wymaganej jakości",
    Topic.SERVICE: "Nie dotrzymaliśmy standardów obsługi odbiorców",
}


def title(owed: Bonification) -> str:
    """A service standard is named by what was not done, never by its number."""
    name = _(labels.STANDARDS[owed.basis.standard]) if owed.topic == Topic.SERVICE else labels.basis(owed.basis)
    return name[:1].upper() + name[1:]


def _spoken(length: int, *limits: int) -> str:
    """A duration as it follows "trwała" or "o"."""
    length = shown_length(length, *limits)
    if length % SECOND or not length:
        return duration(length, *limits)
    parts = (length - length % HOUR, length % HOUR - length % MINUTE, length % MINUTE)
    return polish.listed([polish.than(part) for part in parts if part])


def _when(at: int) -> str:
    return f"{day(day_of(at))} r., godz.\u00a0{clock(at)}"


def _of_excess(excess: Excess) -> str:
    cut = excess.interruption
    singular, many = ("planowana", "planowane") if cut.planned else ("nieplanowana", "nieplanowane")
    limit = f"nie dłużej niż {_spoken(excess.limit)}"
    allowed = f"Jedna taka przerwa może trwać {limit}."
    if not excess.basis.is_single:
        allowed = f"Wszystkie przerwy {many} w roku mogą trwać łącznie {limit}."
    return (
        f"Od {_when(cut.start)}, do {_when(cut.end)}, nie mieli Państwo prądu. Ta {singular} przerwa trwała "
        f"{_spoken(cut.length, excess.limit)}. {allowed} Bonifikata przysługuje za energię, której nie "
        f"dostarczyliśmy przez {_spoken(excess.length)} ponad limit."
    )


def _of_one(owed: Bonification) -> str:
    if owed.excess:
        return _of_excess(owed.excess)
    if owed.basis == Basis.VOLTAGE:
        return (
            f"W dniu {day(owed.day)} r. napięcie różniło się od znamionowego o więcej niż dopuszczalne "
            f"{number(owed.terms.voltage_band, 0)} %. Za każdą taką dobę przysługuje bonifikata."
        )
    if owed.topic != Topic.SERVICE:
        return f"{explain.subject(owed)} Z tego powodu przysługuje Państwu bonifikata."
    line = owed.lines[0]
    if line.term and line.days:
        return (
            f"Państwa zgłoszenie wpłynęło {day(owed.day)} r. i powinniśmy byli załatwić je do {day(line.term)} r. "
            f"Spóźniliśmy się o {line.days} {polish.form(line.days, 'dzień', 'dni', 'dni')}. "
            "Za każdy dzień zwłoki przysługuje bonifikata."
        )
    name = title(owed)
    return (
        f"W dniu {day(owed.day)} r. nie dotrzymaliśmy standardu obsługi odbiorców: {name[:1].lower()}{name[1:]}. "
        "Za takie uchybienie przysługuje bonifikata."
    )


def _days(members: Sequence[Bonification]) -> str:
    days = sorted({member.day for member in members})
    if len(days) > _NAMED_DAYS:
        return f"od {day(days[0])} r. do {day(days[-1])} r."
    return polish.listed([f"{day(on)} r." for on in days])


def story(members: Sequence[Bonification], *, of_letter: bool = True) -> str:
    """One event is told in full. Several get a sentence for each topic, so that page one stays one page."""
    owed = [member for member in members if member.lines]
    if len(owed) <= 1:
        return "".join(map(_of_one, owed))
    sentences = [
        f"{text} ({_days(of_topic)})."
        for topic, text in _IN_SHORT.items()
        if (of_topic := [member for member in owed if member.topic == topic])
    ]
    annex = "; wymieniamy je w załączniku" if of_letter else ""
    return " ".join((*sentences, f"Za każde z tych zdarzeń przysługuje bonifikata{annex}."))


# Our readings of the law, as a letter states them. The keys come from `models.rules.settlement`.


_STATEMENTS = {
    "merged": "Wyłączenia tego samego rodzaju, które nakładają się lub stykają, liczymy jako jedną przerwę.",
    "kinds_overlap": (
        "Czas wspólny przerwy planowanej i nieplanowanej zaliczamy do tej, która zaczęła się wcześniej (przy "
        "równym początku: do nieplanowanej)."
    ),
    "shared_feed": "Obiekt ma kilka zasilań, więc liczymy tylko czas, w którym nie było żadnego z nich.",
    "unannounced": (
        "Wyłączenie planowane, o którym nie powiadomiono co najmniej {notice} przed dniem jego "
        "rozpoczęcia, liczymy jako przerwę nieplanowaną."
    ),
    "notice_unrecorded": (
        "W ewidencji nie odnotowano dnia powiadomienia ani jego braku; przerwę przyjęto jako planowaną."
    ),
    "table_limits": (
        "Nie odnotowano limitu umownego, więc przyjęto limit obowiązujący dla grup przyłączeniowych IV i V."
    ),
    "catastrophic_in_sum": "Do sumy rocznej wliczamy także przerwy dłuższe niż {longest}.",
    "catastrophic_outside_sum": (
        "Przerw dłuższych niż {longest} nie wliczamy do sumy rocznej; rozliczamy je według limitu jednorazowego."
    ),
    "paid_once": "Czas wykraczający poza oba limity rozliczamy raz, jako przekroczenie limitu jednorazowego.",
    "new_year": "Czas po 1 stycznia wchodzi do sumy nowego roku, choć przerwę wykazujemy pod dniem jej rozpoczęcia.",
    "sum_of_point": "Sumę roczną prowadzimy dla punktu poboru; nie zaczyna się od nowa po zmianie odbiorcy.",
    "price_period": (
        "Cena to średnia roczna cena sprzedaży energii elektrycznej na rynku konkurencyjnym, ogłaszana przez "
        "Prezesa URE (art. 23 ust. 2 pkt 18 lit. b Prawa energetycznego), przyjęta dla dnia, którego dotyczy "
        "wiersz."
    ),
    "estimated_reading": "Użyty odczyt został oznaczony w danych pomiarowych jako szacowany.",
    "from_daily": "Odczyt dobowy dzielimy proporcjonalnie do czasu.",
    "from_period": (
        "Brak odczytów z doby odniesienia; ilość energii to szacunek z odczytu za dłuższy okres, proporcjonalnie "
        "do czasu."
    ),
    "from_annual": (
        "Brak pełnych odczytów z doby odniesienia; ilość energii to szacunek ze zużycia rocznego, proporcjonalnie "
        "do czasu."
    ),
    "from_period_by_profile": (
        "Brak odczytów z doby odniesienia; ilość energii to szacunek z odczytu za dłuższy okres, rozłożonego według "
        "standardowego profilu zużycia dla Państwa grupy taryfowej."
    ),
    "from_annual_by_profile": (
        "Brak pełnych odczytów z doby odniesienia; ilość energii to szacunek ze zużycia rocznego, rozłożonego według "
        "standardowego profilu zużycia dla Państwa grupy taryfowej."
    ),
    "rounding": (
        "Przekroczenie dzielimy na doby. W każdym wierszu energię zaokrąglamy do 0,001 kWh, a kwotę do grosza (od "
        "połowy w górę)."
    ),
    "rounding_whole_kwh": (
        "Przekroczenie dzielimy na doby. W każdym wierszu energię zaokrąglamy do pełnej kWh, a kwotę do grosza (od "
        "połowy w górę)."
    ),
    "earlier_reference": (
        "Gdy tydzień wcześniej także była przerwa, bierzemy ten sam dzień tygodnia sprzed dwóch, trzech lub "
        "czterech tygodni."
    ),
    "clock_change": (
        "Przy zmianie czasu liczymy czas rzeczywisty, a godziny przenosimy na dobę odniesienia według zegara."
    ),
    "voltage_rounding": "Energię dostarczoną w dobie zaokrąglamy do 0,001 kWh, a kwotę za każdą dobę raz, do grosza.",
    "voltage_week_earlier": (
        "Brak odczytów z tej doby; przyjęto zużycie sprzed tygodnia, proporcjonalnie do czasu odchylenia."
    ),
    "tariff_on_last_day": (
        "Bierzemy przeciętne wynagrodzenie z roku poprzedzającego zatwierdzenie taryfy, która obowiązywała w "
        "ostatnim dniu naruszenia. Jego ułamek zaokrąglamy do grosza."
    ),
    "wage_before_payment": (
        "Bierzemy przeciętne wynagrodzenie z roku poprzedzającego udzielenie bonifikaty. Jego ułamek zaokrąglamy "
        "do grosza."
    ),
    "days_of_delay": "Dni zwłoki liczymy od dnia po upływie terminu do dnia załatwienia sprawy włącznie.",
    "working_day": (
        "Termin kończący się w sobotę lub dzień wolny od pracy upływa w następnym dniu roboczym (art. 115 Kodeksu "
        "cywilnego)."
    ),
}


def choice_statement(choice: str, terms: Terms) -> str:
    """With the figures of the event's day."""
    notice = polish.calendar_days(terms.tariff.notice_days)
    return _STATEMENTS[choice].format(notice=notice, longest=polish.than(terms.longest_very_long))


# The part of a correction letter that says what is different from the earlier letter, and why.


_SHORT = 240
"""The most characters of reasons that page one has room for."""
_LINE = 100
"""The characters that a line break may cost."""


def _prices(prices: Iterable[Decimal]) -> str:
    return " i ".join(number(price, 2) for price in prices) + " zł/MWh"


def _times(earlier: Anchor, owed: Bonification) -> Iterator[str]:
    now = owed.anchor
    if earlier.source_id == 0:  # It was granted outside this register, which knows only its day.
        return
    if owed.excess and (earlier.start, earlier.end) != (now.start, now.end):
        yield (
            f"przerwa trwała od {moment(now.start)} do {moment(now.end)}, "
            f"a nie od {moment(earlier.start)} do {moment(earlier.end)}"
        )
    elif day_of(earlier.start) != owed.day:
        yield f"dniem zdarzenia jest {day(owed.day)}, a nie {day(day_of(earlier.start))}"


def _figures(then: Figures, now: Figures) -> Iterator[str]:
    if then.excess and now.excess and then.excess != now.excess:
        yield f"przekroczenie wynosi {duration(now.excess)} zamiast {duration(then.excess)}"
    if then.energy_kwh is not None and now.energy_kwh is not None and then.energy_kwh != now.energy_kwh:
        yield f"ilość energii to {number(now.energy_kwh, 0)} kWh zamiast {number(then.energy_kwh, 0)} kWh"
    if then.prices and now.prices and then.prices != now.prices:
        yield f"cena to {_prices(now.prices)} zamiast {_prices(then.prices)}"
    if then.wage and now.wage and then.wage != now.wage:
        yield f"przeciętne wynagrodzenie to {money(now.wage)} zamiast {money(then.wage)}"
    if then.days and now.days and then.days != now.days:
        yield f"liczba dni zwłoki to {now.days} zamiast {then.days}"


def _change(owed: Bonification, settlement: Settlement) -> str:
    if not owed.grants:
        return f"przysługuje {money(owed.amount)}, czego wcześniejsze pisma nie obejmowały"
    kept = f"; pozostawiamy Państwu nadpłatę {money(owed.waived)}" if owed.waived else ""
    if not owed.lines:
        return f"po poprawieniu danych wcześniejsza kwota {money(owed.granted)} nie przysługuje{kept}"
    grant = owed.grants[0]
    changes = list(_times(grant.anchor, owed))
    if len(owed.grants) > 1 and owed.excess and len({granted.anchor.start for granted in owed.grants}) > 1:
        changes = ["przerwy rozliczone wcześniej osobno okazały się jedną przerwą"]
    elif grant.id in settlement.earlier:
        changes += _figures(settlement.earlier[grant.id], Figures.of_json(json_output.bonification(owed)))
    return "; ".join([*changes, f"kwota wynosi {money(owed.amount)} zamiast {money(owed.granted)}{kept}"])


def what_changed_section(pages: Pages, settlement: Settlement) -> None:
    pages.heading("Co się zmieniło i dlaczego", keep=36)
    for owed in settlement.members:
        event = f"{title(owed)}, {day(owed.day)} r."
        pages.paragraph(f"{event}: {_change(owed, settlement)}.", size=9, bullet="•")
    pages.paragraph(_reason([settlement]), size=9)


def _reason(settlements: Sequence[Settlement]) -> str:
    reasons = "; ".join(dict.fromkeys(text.rstrip(".") for settled in settlements for text in settled.reasons))
    return f"Powód korekty: {reasons or 'ponowne obliczenie według aktualnych danych ewidencji'}."


def what_changed_in_short(settlements: Sequence[Settlement]) -> str:
    """For page one."""
    grants = (grant for settlement in settlements for member in settlement.members for grant in member.grants)
    numbers = list(dict.fromkeys(name for grant in grants for name in grant.letters))
    letters = f"w piśmie nr {numbers[0]}" if len(numbers) == 1 else "we wcześniejszych pismach"
    reason = _reason(settlements)
    sentences = (
        f"Zmieniamy kwotę podaną {letters}.",
        reason if len(reason) + _LINE * reason.count("\n") <= _SHORT else "",
        "W załączniku wyjaśniamy, co się zmieniło.",
    )
    return " ".join(filter(None, sentences))
