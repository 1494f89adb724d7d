"""A year's figures in words: what each one counts, and its formula with the numbers put in."""

from datetime import date
from decimal import Decimal

from more_itertools import consecutive_groups

from models.results.review import Heading
from models.results.summary import ALL_MONTHS, HEADLINE, Breakdown, NamedOutage, Overview, Summary, mean_length
from models.rules import indices
from models.rules.calendar import MINUTE, day_of
from models.rules.codes import DurationClass, Kind
from models.rules.indices import LASTING, Tally, ratio
from presentation import formats, labels
from presentation.formats import NBSP, number
from resources.i18n import N_, _, n_

_LONGEST_NAME = 60
DEFINITIONS = {
    "outages": N_(
        "An outage is one event in the network. It is an interruption at each customer whom it cut off, so one storm "
        "can be hundreds of interruptions."
    ),
    "asai": N_(
        "ASAI is the share of the time in which the average customer had supply. It counts planned and unplanned "
        "interruptions longer than 3 minutes."
    ),
    "repair": N_(
        "The mean repair time runs from an unplanned outage's first loss of supply to its last return. Outages "
        "under way and those of up to 3 minutes are left out."
    ),
    "energy": N_(
        "Undelivered energy is an estimate: each point's yearly consumption ÷ 8760 h × its time without supply. "
        "Bonifications use their own reference days instead."
    ),
    "major": N_(
        "A major-event day (IEEE 1366) is one whose unplanned SAIDI is above a threshold set by up to five earlier "
        "years. It changes neither the published indices nor any bonification."
    ),
    "money": N_(
        "The total of bonifications is what was granted, is due, is owed if claimed and is still growing, by the day "
        "of the event. Blocked ones have no amount yet."
    ),
    "reserve": N_(
        "The amounts still to grant are not the reserve. A report has one year's events as of today; the reserve, "
        "in the reconciliation, has the events of all years as they stood on its day."
    ),
    "overpaid": N_(
        "Overpaid is what letters granted above what the facts now give. It is taken off the total, until a letter "
        "lowers it or it is waived."
    ),
    "bridge": N_(
        "A cause's share is its unplanned minutes ÷ that year's number of customers. Shares are rounded up or down "
        "so that they add up to SAIDI exactly."
    ),
    "charges": N_(
        "Each bonification is put down to one cause, station and outage: that of the interruption in which the limit "
        "was exceeded. Those for service and voltage stand under their own names. A change is not given where some "
        "have no amount yet."
    ),
    "cases": N_(
        "Claims and complaints count by the day of receipt. The outcome is what the letter said; one closed without "
        "a letter has none recorded. Each is judged by the deadline in the list of cases."
    ),
    "in_time": N_(
        "Granted in time are those whose first letter is dated by the deadline, out of all that have a letter or "
        "are overdue. One whose claim is overdue for an answer counts as overdue until it is granted."
    ),
}


def definition(name: str) -> str:
    return _(DEFINITIONS[name])


def as_of(summary: Overview) -> str:
    """Empty once the period has ended."""
    return _("as of {day}", day=formats.day(summary.today)) if summary.is_unfinished else ""


def period(summary: Overview) -> str:
    return " · ".join(filter(None, (labels.period(summary.selection), as_of(summary))))


def prepared(summary: Overview, day: date) -> str:
    """The period, and the day on which a report of it is made. Its figures may be as of another."""
    state = _("as of {day}", day=formats.day(summary.today)) if summary.is_unfinished or day != summary.today else ""
    return " · ".join(
        filter(None, (labels.period(summary.selection), state, _("prepared on {day}", day=formats.day(day))))
    )


def year_title(summary: Overview, years_back: int = 0) -> str:
    """A year, with the day up to which it counts if that is not its last."""
    year = summary.selection.year - years_back
    if not summary.is_unfinished:
        return str(year)
    return _("{year} to {day}", year=year, day=f"{summary.same_day(year):%d.%m}")


def incomplete(log_begins: date, year: int) -> str:
    return _("The log begins on {day}, so {year} may be incomplete.", day=formats.day(log_begins), year=year)


def span(summary: Overview) -> str:
    """The period, short enough for a tile."""
    months, begins = summary.selection.months, summary.known_from
    if months == ALL_MONTHS and begins and begins.year == summary.selection.year:
        return _("{year}, log from {day}", year=begins.year, day=f"{begins:%d.%m}")
    if months == ALL_MONTHS:
        return year_title(summary) if summary.is_unfinished else _("all of {year}", year=summary.selection.year)
    runs = ([formats.month(month, "short") for month in run] for run in consecutive_groups(months))
    return f"{', '.join('–'.join(dict.fromkeys((run[0], run[-1]))) for run in runs)} {year_title(summary)}"


def cause(name: str) -> str:
    return name or _("(not given)")


def short(text: str) -> str:
    """For a sentence. The tables have it whole."""
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1].rstrip()}…"


def outage_name(outage: Heading | NamedOutage, start: int) -> str:
    """By its cause, its first areas and its day."""
    place = formats.first_few(outage.area.split(", "), 2)
    if outage.station:
        place = _("{station} (one point)", station=outage.station)
    return f"{short(outage.cause) or _('cause not given')} – {short(place)}, {formats.day(day_of(start))}"


def signed(value: Decimal | int) -> str:
    return f"{'+' if value > 0 else '−' if value else ''}{number(abs(Decimal(value)))}"


def minutes(value: Decimal | None) -> str:
    return formats.UNKNOWN if value is None else f"{number(value)}{NBSP}min"


def outages(count: int) -> str:
    return n_("{count} network outage", "{count} network outages", count)


def interruptions(count: int) -> str:
    return n_("{count} customer's interruption", "{count} customers' interruptions", count)


def unknown_points(count: int) -> str:
    return n_("without {count} point of unknown use", "without {count} points of unknown use", count)


def counted(wanted: Breakdown) -> str:
    """Which interruptions a figure counts, and which it leaves out."""
    if wanted.classes == LASTING:
        lengths = _("Interruptions longer than 3 minutes count, catastrophic ones too.")
    elif wanted.classes == (DurationClass.LONG, DurationClass.VERY_LONG):
        lengths = _("Interruptions longer than 3 minutes count, but not catastrophic ones.")
    else:
        lengths = f"{_('Class')}: {', '.join(labels.name(labels.CLASSES, length) for length in wanted.classes)}."
    kinds = {
        Kind.PLANNED: _("Unplanned ones are left out."),
        Kind.UNPLANNED: _("Planned ones are left out."),
        None: _("Planned and unplanned ones are taken together."),
    }
    return f"{lengths} {kinds[wanted.kind]}"


def formula(summary: Overview, wanted: Breakdown, tally: Tally) -> str:
    """`tally` is the sum of the rows."""
    year = summary.years_back(wanted.years_back)
    count = year.indices.customers if year else 0
    customers = n_("{count} customer in the area", "{count} customers in the area", count)
    length, cuts = minutes(formats.minutes(tally.length)), interruptions(tally.number)
    match wanted.formula:
        case "saifi" | "maifi":
            return f"{wanted.formula.upper()} = {cuts} ÷ {customers} = {number(ratio(tally.number, count))}"
        case "caidi":
            return f"CAIDI = {length} ÷ {cuts} = {minutes(ratio(tally.length, MINUTE * tally.number))}"
        case "asai" if summary.known_from:
            return f"ASAI: {_('the log covers only a part of the period')}"
        case "asai":
            elapsed = minutes(formats.minutes(summary.elapsed))
            share = number(indices.asai(tally.length, count, summary.elapsed))
            return f"ASAI = 1 − {length} ÷ ({customers} × {elapsed}) = {share}{NBSP}%"
    return f"SAIDI = {length} ÷ {customers} = {minutes(indices.saidi(tally.length, count))}"


def repair_formula(repairs: Tally) -> str:
    return f"{formats.duration(repairs.length)} ÷ {outages(repairs.number)} = {formats.duration(mean_length(repairs))}"


def threshold(summary: Summary) -> str:
    major = summary.major_events
    if major.threshold is None:
        return _(
            "No threshold: it takes {needed} days with unplanned interruptions in earlier years, which have {found}.",
            needed=indices.FEWEST_DAYS,
            found=major.earlier_days,
        )
    return _(
        "The threshold is {threshold} a day. Without major-event days, unplanned SAIDI is {saidi}.",
        threshold=minutes(major.threshold),
        saidi=minutes(major.saidi_without),
    )


def against_target(summary: Overview) -> str:
    """Empty without a target."""
    value, target = summary.indices.saidi[HEADLINE], summary.target
    if target is None or value is None:
        return ""
    if value > target:
        return _("{minutes} over the target", minutes=minutes(value - target))
    if summary.is_unfinished:
        return _("{minutes} left of the target", minutes=minutes(target - value))
    return _("the target was met")
