"""What to tell a caller, in large type."""

from desktop.widgets.page import Page
from models.inputs.choice_labels import EXCLUSIONS
from models.results.calls import Caller
from models.rules.calendar import day_of
from models.rules.records import Scope
from presentation import formats, labels
from presentation.colours import Tone
from presentation.tables import outage_tables
from resources.i18n import _

_LARGE = 19
_MEDIUM = 14


def _time(at: int, now: int) -> str:
    """As it is said on the phone."""
    clock = formats.clock(formats.to_minute(at))
    days = (day_of(at) - day_of(now)).days
    near = {
        -1: _("yesterday {time}", time=clock),
        0: _("today {time}", time=clock),
        1: _("tomorrow {time}", time=clock),
    }
    return near.get(days, f"{formats.day(day_of(at))} {clock}")


def _add_outage(page: Page, caller: Caller, now: int) -> None:
    stages = [each.stage for each in caller.off]
    since = _time(caller.off_since or stages[0].start, now)
    page.text(_("Without supply since {time}", time=since), Tone.BAD, bold=True, size=_LARGE)
    kind = _("planned work") if stages[0].planned else _("a fault")
    why = labels.name(EXCLUSIONS, stages[0].exclusion) or kind
    page.text(_("Why: {cause}", cause=", ".join(filter(None, (why, outage_tables.causes(stages))))), size=_MEDIUM)
    expected = caller.expected_return
    if expected is None:
        page.text(_("When it returns is not known yet"), Tone.WARN, bold=True, size=_LARGE)
    elif expected < now:
        text = _("It was expected back {time}; there is no new time yet", time=_time(expected, now))
        page.text(text, Tone.WARN, bold=True, size=_LARGE)
    else:
        page.text(_("Expected back {time}", time=_time(expected, now)), bold=True, size=_LARGE)
    page.text(", ".join(dict.fromkeys(each.number for each in caller.off)), Tone.MUTED)


def answer_page(caller: Caller, now: int) -> Page:
    contract = caller.contract
    page = Page().text(labels.address(contract), bold=True, size=_MEDIUM)
    page.text(labels.customer(contract), Tone.BAD if contract.dependence else Tone.PLAIN, size=_MEDIUM)
    if caller.off:
        _add_outage(page, caller, now)
    elif caller.unconfirmed:
        number, stage = caller.unconfirmed
        text = _(
            "Planned work {number} was to end {time}. Its end is not confirmed.",
            number=number,
            time=_time(stage.end or now, now),
        )
        page.text(text, Tone.WARN, bold=True, size=_LARGE)
    else:
        page.text(_("No outage is known here"), Tone.GOOD, bold=True, size=_LARGE)
    if caller.next_planned:
        stage = caller.next_planned.stage
        end = _time(stage.end, now) if stage.end else formats.UNKNOWN
        page.text(_("Next planned outage: {start} – {end}", start=_time(stage.start, now), end=end), size=_MEDIUM)
    else:
        page.text(_("No outage is planned."), size=_MEDIUM)
    if caller.last_call:
        page.text(_("Has already called: {time}.", time=_time(caller.last_call, now)), Tone.WARN)
    point = caller.point
    place = labels.scope(Scope("", point.line, point.station, point.circuit)) if point.line or point.station else ""
    return page.text(" · ".join(filter(None, (f"PPE {point.ppe}", place, contract.phone))), Tone.MUTED)
