"""Results in words: the same lines on screen and on paper."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from models import law_files
from models.results.letters import Addressed, Held, Issued
from models.results.questions import Effect
from models.results.summary import Summary
from models.rules import cases
from models.rules.accounts import Account
from models.rules.answers import Decision, Finding
from models.rules.bonifications import Bonification, Line, total
from models.rules.calendar import day_of, day_start
from models.rules.codes import Basis, EnergySource, Formula, Missing, Parameter
from models.rules.energy import REFERENCE_OFFSETS, move
from models.rules.law import Terms
from models.rules.records import Claim, Request
from models.rules.rounding import round_half_up
from presentation import formats, labels, year_texts
from presentation.formats import day, duration, moment, money, number
from resources.i18n import _, n_

_PLACES = range(7, 25)


class Printed(NamedTuple):
    """A `Portion` with its sums as decimals."""

    kwh: Decimal
    part: Decimal
    whole: Decimal
    start: int
    end: int


def _gives_energy(line: Line, printed: list[Printed]) -> bool:
    if line.energy_kwh is None or not all(share.whole for share in printed):
        return False
    energy = sum((Fraction(share.kwh) * Fraction(share.part) / Fraction(share.whole) for share in printed), Fraction(0))
    if line.hours is not None and line.reference_day != line.day:
        energy *= Fraction(line.hours) / 24
    return round_half_up(energy, -int(line.energy_kwh.as_tuple().exponent)) == line.energy_kwh


def printable_profile_sums(line: Line) -> list[Printed]:
    """With as few decimals as give the line's energy. A third of an hour has no exact decimal."""
    for places in _PLACES:
        for raised in (0, Decimal(1).scaleb(-places)):  # An energy of exactly half a unit needs the sum rounded up.
            printed = [
                Printed(kwh, round_half_up(part, places) + raised, round_half_up(whole, places), start, end)
                for kwh, part, whole, start, end in line.portions or ()
            ]
            if _gives_energy(line, printed):
                return printed
    return printed


def _reference(line: Line) -> str:
    if line.start is None or line.end is None or line.reference_day is None:
        return formats.day(line.reference_day)
    start, end = move(line.start, line.end, line.reference_day)
    last = formats.clock(end) if day_of(end) == line.reference_day else "24:00"
    return f"{formats.day(line.reference_day)} {formats.clock(start)}–{last}"


def _period(printed: Printed) -> str:
    if all(at == day_start(day_of(at)) for at in (printed.start, printed.end)):
        return f"{formats.day(day_of(printed.start))} – {formats.day(day_of(printed.end - 1))}"
    return f"{formats.moment(printed.start)} – {formats.moment(printed.end)}"


def described_profile_sums(line: Line) -> str:
    terms = []
    for printed in printable_profile_sums(line):
        period = _period(printed) if line.annual_kwh is None else _("the year {year}", year=day_of(printed.start).year)
        terms.append(
            f"{number(printed.kwh, 0)}\u00a0kWh × {number(printed.part, 0)} ÷ {number(printed.whole, 0)} ({period})"
        )
    return _(
        "by the standard profile {group} for {time}: {sum}",
        group=line.profile,
        time=_reference(line),
        sum=terms[0] if len(terms) == 1 else f"[{' + '.join(terms)}]",
    )


def price_notice_for(day: date) -> str:
    first, last = law_files.price_period(day)
    return _(
        "Look up the notice of the President of URE with the average price of electricity sold on the competitive "
        "market in {year} (art. 23 ust. 2 pkt 18 lit. b of the Energy Law): the yearly price, not the quarterly one. "
        "By default it applies from {first} to {last}.",
        year=first.year - 1,
        first=formats.day(first),
        last=formats.day(last),
    )


def _unknown(value: Decimal | None, places: int) -> str:
    return "?" if value is None else number(value, places)


def shown_lines(bonification: Bonification) -> list[Line]:
    """One that is still growing ends at this instant, whose milliseconds mean nothing."""
    lines = list(bonification.lines)
    if bonification.ongoing and lines and (end := lines[-1].end):
        lines[-1] = lines[-1]._replace(end=max(formats.to_second(end), lines[-1].start or 0))
    return lines


def period(line: Line) -> str:
    if line.start is None or line.end is None:
        return day(line.day)
    if day_of(line.end - 1) != line.day:
        return f"{moment(line.start)} – {moment(line.end)}"
    end = "24:00" if day_of(line.end) != line.day else formats.clock(line.end)
    return f"{day(line.day)} {formats.clock(line.start)}–{end}"


def origin(line: Line) -> str:
    """Where the line's energy or wage comes from."""
    if line.formula == Formula.MANUAL:
        return labels.name(labels.SOURCES, EnergySource.ENTERED)
    if line.formula == Formula.SHARE:
        return (
            _("average wage in {year}", year=line.wage_year)
            if line.wage_year
            else labels.name(labels.MISSING, Missing.TARIFF)
        )
    text = labels.name(labels.SOURCES, line.source) or labels.name(labels.MISSING, Missing.CONSUMPTION)
    if line.profile:
        text = f"{text}, {described_profile_sums(line)}"
    elif line.annual_kwh is not None and line.start is not None and line.end is not None:
        length = formats.exact_duration(line.end - line.start)
        return f"{text}: {number(line.annual_kwh, 0)}\u00a0kWh × {length} ÷ 8760\u00a0h"
    elif line.reference_day:
        text += f", {day(line.reference_day)}"
    if line.formula != Formula.ENERGY and line.reference_day not in (None, line.day):
        text += f" × {number(line.hours, 0)}\u00a0h ÷ 24\u00a0h"
    return f"{text} ({_('an estimated reading')})" if line.estimated else text


def about_reference(line: Line, terms: Terms) -> list[str]:
    """Why an excess's energy is not that of the readings a week earlier."""
    if line.formula != Formula.ENERGY or line.reference_day is None:
        return []
    texts = []
    if passed := [line.day - offset for offset in REFERENCE_OFFSETS if line.day - offset > line.reference_day]:
        text = _(
            "The reference day is {day}. Passed over: {days}, since an interruption longer than {length} at this "
            "point, at any hour, rules out the whole day.",
            day=day(line.reference_day),
            days=", ".join(map(day, passed)),
            length=duration(terms.longest_short),
        )
        texts.append(text)
    if line.source == EnergySource.ANNUAL:
        texts.append(_("No readings cover {time} on the reference day, so it is an estimate.", time=_reference(line)))
    return texts


def arithmetic(line: Line, terms: Terms) -> str:
    energy = f"{_unknown(line.energy_kwh, 0)}\u00a0kWh"
    price = f"{_unknown(line.price, 2)}\u00a0zł/MWh ÷\u00a01000"
    match line.formula:
        case Formula.ENERGY:
            return f"{energy} × {line.multiplier} × {price}"
        case Formula.VOLTAGE_SMALL:
            return f"({number(line.delta_u, 0)} ÷ {terms.tariff.voltage_threshold})² × {energy} × {price}"
        case Formula.VOLTAGE_LARGE:
            return f"{energy} × {price} + {_unknown(line.rate, 2)}\u00a0zł/h × {number(line.hours, 0)}\u00a0h"
        case Formula.SHARE:
            share = f"{_unknown(line.wage, 2)}\u00a0zł ÷ {line.divisor}"
            return share if line.days is None else f"{share} = {money(line.share)}; {money(line.share)} × {line.days}"
    return _("amount entered by hand")


def subject(bonification: Bonification) -> str:
    """What happened, in a sentence."""
    if bonification.excess:
        cut = bonification.excess.interruption
        values = {
            "kind": labels.kind(cut.planned),
            "start": moment(cut.start),
            "end": _("now") if cut.ongoing else moment(cut.end),
            "length": duration(cut.length, bonification.excess.limit),
            "limit": duration(bonification.excess.limit),
            "excess": duration(bonification.excess.length),
        }
        if bonification.basis.is_single:
            return _("Interruption ({kind}) from {start} to {end}: {length}. Limit {limit}; excess {excess}.", **values)
        return _(
            "Interruption ({kind}) from {start} to {end}: {length}. Before it the year's sum was {used}. "
            "Yearly limit {limit}; excess {excess}.",
            used=duration(bonification.excess.used_before),
            **values,
        )
    if not bonification.lines:
        return _("The corrected facts give no bonification for {day}.", day=day(bonification.day))
    line = bonification.lines[0]
    if bonification.basis == Basis.QUALITY:
        return _(
            "Quality parameter not met on {day}: {parameter}.",
            day=day(bonification.day),
            parameter=labels.name(labels.PARAMETERS, Parameter(bonification.anchor.detail.partition("#")[0])),
        )
    if bonification.basis == Basis.VOLTAGE:
        band = number(bonification.terms.voltage_band, 0)
        if line.deviation is None:
            return _("Voltage outside the ±{band} % band on {day}.", day=day(bonification.day), band=band)
        return _(
            "On {day} the voltage deviated from nominal by {deviation} %, which is ΔU = {delta} % beyond the "
            "±{band} % band, for {hours} h.",
            band=band,
            day=day(bonification.day),
            deviation=("+" if line.deviation > 0 else "−") + number(abs(line.deviation), 0),
            delta=number(line.delta_u, 0),
            hours=number(line.hours, 0),
        )
    standard = _(labels.STANDARDS[bonification.basis.standard])
    if line.term:
        values = {"received": day(bonification.day), "term": day(line.term), "last": day(bonification.last_day)}
        return f"{standard}. " + n_(
            "Received on {received}; the term ended on {term}. Up to {last} the delay is {count} day.",
            "Received on {received}; the term ended on {term}. Up to {last} the delay is {count} days.",
            line.days or 0,
            **values,
        )
    return f"{standard} ({day(bonification.day)})."


def advice(bonification: Bonification) -> str:
    """What to enter so that a blocked bonification gets its amount."""
    line = next((line for line in bonification.lines if line.missing == bonification.missing), None)
    if line is None or bonification.missing is None:
        return ""
    return {
        Missing.LAW: _("Events before 1 January 2020 get no calculated amount. It can be entered by hand."),
        Missing.PRICE: _("Enter or confirm the price in force on {day}.", day=day(line.day)),
        Missing.CONSUMPTION: _("Enter or import the readings of {day}.", day=day(line.reference_day))
        + (" " + _("The point's yearly consumption also serves, as an estimate.") if bonification.excess else ""),
        Missing.TARIFF: _("Enter the tariff in force on {day}, with its voltage rate.", day=day(line.day)),
        Missing.WAGE: _("Enter the average wage for {year}.", year=line.wage_year),
    }[bonification.missing]


def where_to_look(bonification: Bonification) -> str:
    """The notice that gives a missing price; empty if something else is missing."""
    days = [line.day for line in bonification.lines if line.missing == bonification.missing == Missing.PRICE]
    return price_notice_for(days[0]) if days else ""


def notices_to_look_up(owed: Iterable[Bonification]) -> list[str]:
    """Each once."""
    return sorted({where_to_look(bonification) for bonification in owed if bonification.missing == Missing.PRICE})


def status(bonification: Bonification) -> str:
    text = labels.name(labels.STATUSES, bonification.status)
    if bonification.time_barred:
        text = _("{status}, time-barred", status=text)
    return f"{text}: {labels.name(labels.MISSING, bonification.missing)}" if bonification.missing else text


def summary_notice(summary: Summary) -> str:
    """Why the tables are empty or incomplete, if they are."""
    texts = [year_texts.incomplete(summary.known_from, summary.selection.year)] if summary.known_from else []
    if summary.is_empty:
        texts.append(_("There are no interruptions or bonifications in this period."))
    if not summary.indices.customers:
        texts.append(_("There are no customers under contract on 31 December, so the indices cannot be calculated."))
    return " ".join(texts)


def doubtful_entries(account: Account) -> str:
    """Empty if no amount from outside can be why the account is below zero."""
    entries = [
        _(
            "{number} ({amount} for {day})",
            number=entry.number,
            amount=money(entry.difference),
            day=day(day_of(entry.anchor.start)),
        )
        for entry in account.doubtful_entries
    ]
    if not entries:
        return ""
    return _(
        "Check what was entered as granted outside this program: {entries}.", entries=formats.first_few(entries, 3)
    )


def awaiting_claim(account: Account) -> str:
    """Empty if nothing does."""
    if not (waiting := account.awaiting_claim):
        return ""
    days = [day(on) for on in sorted({owed.day for owed in waiting}, reverse=True)]
    amount = money(total(owed.amount for owed in waiting))
    return _("{amount} awaits a claim ({days}).", amount=amount, days=formats.first_few(days, 2))


def named_outages(record: Claim | Request) -> str:
    names = cases.named_outages(record) if isinstance(record, Claim) else ()
    return ", ".join(f"{day(cases.named_day(name))} {name.partition(' ')[2]}".strip() for name in names)


def finding(found: Finding) -> str:
    """What an open claim's answer will say of one interruption."""
    if found.interruption is None:
        return _("{day}: no interruption that counts is on record. It will be refused.", day=day(found.day))
    what = f"{moment(formats.to_minute(found.interruption.start))}, {duration(found.interruption.length)}"
    said = {
        Decision.GRANTED: _("It earns {amount}.", amount=money(found.amount)),
        Decision.GRANTED_EARLIER: f"{_('Already granted.')} {', '.join(found.letters)}",
        Decision.REFUSED: _("It earns nothing, and will be refused."),
        Decision.WAITING: _("Its amount is not known yet."),
    }
    return f"{what}. {said[found.decision]}".strip()


def decision(account: Account) -> str:
    """Why an account waits for a clerk; empty if it does not."""
    if account.stray_entries:
        return _(
            "An amount or energy was entered by hand for an event that has since gone, merged or split. "
            "Enter it again for the present bonification, or discard it."
        )
    if entries := doubtful_entries(account):
        return _(
            "{amount} more was granted than is owed. {entries} If the entry is mistaken, correct it. Lower or waive "
            "only what was really paid.",
            amount=money(-account.balance),
            entries=entries,
        )
    if account.balance < 0:
        return _(
            "{amount} more was granted than is owed. Lower it by letter, or waive it.", amount=money(-account.balance)
        )
    return ""


def effects(moved: Sequence[Effect]) -> str:
    differences = [effect.after - effect.before for effect in moved]
    return n_(
        "This changes the total owed to {count} customer who has a letter. Increases: {up}. Decreases: {down}.",
        "This changes the totals owed to {count} customers who have a letter. Increases: {up}. Decreases: {down}.",
        len(moved),
        up=money(total(difference for difference in differences if difference > 0)),
        down=money(total(-difference for difference in differences if difference < 0)),
    )


def _named_effect(effect: Effect) -> str:
    text = f"{effect.customer}: {money(effect.before)} → {money(effect.after)}"
    if (overpaid := effect.granted - effect.waived - effect.after) > 0:
        excess = _("granted {granted}, overpaid by {amount}", granted=money(effect.granted), amount=money(overpaid))
        return f"{text} ({excess})"
    return text


def named_effects(moved: Sequence[Effect], most: int) -> str:
    """The greatest fall first."""
    in_order = sorted(moved, key=lambda effect: effect.after - effect.before)
    named = [_named_effect(effect) for effect in in_order]
    return f"{effects(moved)} {formats.first_few(named, most)}."


def left_unissued(undecided: int, other_years: Mapping[int, Decimal]) -> str:
    """What issuing everything due leaves waiting."""
    texts = [
        _("Note: {amount} is still due for {year}.", year=year, amount=money(due)) for year, due in other_years.items()
    ]
    if undecided:
        texts.append(
            n_(
                "{count} account waits on the work list for a decision.",
                "{count} accounts wait on the work list for a decision.",
                undecided,
            )
        )
    return " ".join(texts)


def to_be_voided(letter: Addressed) -> str:
    """Whose it is, for how much, and whether billing has it."""
    lines = [_("Letter {number} of {day}", number=letter.number, day=day(letter.day))]
    if letter.customer:
        lines.append(f"{letter.customer}, PPE {letter.ppe}")
    if letter.amount is not None:
        billing = _("Billing has not had it.")
        if letter.billed:
            billing = _(
                "Billing has already had {amount}; the next hand-over will take it back.", amount=money(letter.billed)
            )
        lines.append(f"{_('Amount')}: {money(letter.amount)}. {billing}")
    if letter.is_in_hub:
        lines.append(
            _(
                "An answer that rests on this letter has already gone through CSIRE. Voiding does not take it back: "
                "it goes on the work list, to be put right."
            )
        )
    return "\n".join(lines)


def voided(billed: Decimal) -> str:
    if billed:
        return _(
            "The letter is void. Billing has had {amount}; the next hand-over takes it back.",
            amount=formats.money(billed),
        )
    return _("The letter is void.")


def held(account: Held) -> str:
    who = _(
        "{amount} for {customer}, PPE {ppe}.", amount=money(account.amount), customer=account.customer, ppe=account.ppe
    )
    return f"{who} {account.why}"


def held_back(accounts: Sequence[Held], listed: int) -> str:
    """Empty if there are none."""
    heading = n_("{count} account is held back:", "{count} accounts are held back:", len(accounts))
    return "\n".join((heading, *map(held, accounts[:listed]), *["…"] * (len(accounts) > listed))) if accounts else ""


def by_email(issued: Sequence[Issued]) -> str:
    if not (mailed := sum(letter.by_email for letter in issued)):
        return ""
    text = n_(
        "{count} letter is in the outbox, and goes by e-mail while a window is open.",
        "{count} letters are in the outbox, and go by e-mail while a window is open.",
        mailed,
    )
    left = len(issued) - mailed
    return f"{text} {n_('{count} is to be printed.', '{count} are to be printed.', left)}" if left else text


def without_address(issued: Sequence[Issued]) -> str:
    """Empty if every letter has an address."""
    numbers = [letter.number for letter in issued if letter.lacks_address]
    text = n_(
        "Letter {numbers} bears no address, since its customer has left the point. Enter a mailing address on the "
        "customer's card, and issue a duplicate.",
        "Letters {numbers} bear no address, since their customers have left their points. Enter mailing addresses on "
        "the customers' cards, and issue duplicates.",
        len(numbers),
        numbers=", ".join(numbers),
    )
    return text if numbers else ""
