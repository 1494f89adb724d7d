"""The energy on record: standard profiles, and a point's readings."""

from collections import Counter
from dataclasses import replace
from datetime import date
from decimal import Decimal

from models.errors import Refusal
from models.inputs.datasets.energy import PROFILES
from models.results.history import Image
from models.results.lists import ProfileEntry
from models.rules.calendar import day_start, year_start
from models.rules.energy import REFERENCE_OFFSETS, measure
from models.rules.profiles import Days, group_key
from models.rules.records import Profile, Reading
from models.rules.rounding import round_half_up
from models.store import facts as stored_facts
from models.store import profiles, readings
from resources.i18n import _
from services import forms
from services.register.change import Change
from services.register.register import Register


def profiles_on_record(register: Register) -> list[ProfileEntry]:
    """The latest year first."""
    with register.read() as connection:
        standing = profiles.standing(connection)
        points: dict[tuple[date, date], Counter[str]] = {}
        for days in {(profile.first_day, profile.last_day) for profile in standing}:
            points[days] = Counter()
            for group, count in profiles.points_by_group(connection, *days).items():
                points[days][group_key(group)] += count
    standing.sort(key=lambda profile: (-profile.year, group_key(profile.tariff_group), profile.holds_from))
    return [
        ProfileEntry(profile, points[profile.first_day, profile.last_day][group_key(profile.tariff_group)])
        for profile in standing
    ]


def _image(profile: Profile) -> Image:
    names = ("tariff_group", "first_day", "last_day", "since", "source", "retired")
    return {name: getattr(profile, name) for name in names}


def _touch(change: Change, profile: Profile) -> None:
    """It serves as the reference for up to four weeks after it, and shares readings that began the year before."""
    if not change.closed_years:
        return
    key = group_key(profile.tariff_group)
    known = {stored.year for stored in profiles.standing(change.connection) if group_key(stored.tariff_group) == key}
    first = profile.year - (profile.year - 1 in known)
    last = (profile.last_day + max(REFERENCE_OFFSETS)).year
    change.touches(range(max(first, profile.holds_from.year), last + 1))


def add_profile(change: Change, tariff_group: str, days: Days, *, since: date | None, source: str) -> Profile:
    profile = profiles.add(change.connection, tariff_group, days, since=since, source=source, batch_id=change.batch_id)
    _touch(change, profile)
    change.log("added", "profile", profile.id, after=_image(profile))
    return profile


def retire_profile(change: Change, profile: Profile) -> None:
    _touch(change, profile)
    stored_facts.put(change.connection, replace(profile, retired=True))
    change.log("removed", "profile", profile.id, before=_image(profile))


def remove_profile(register: Register, profile: Profile, reason: str) -> None:
    """A correction: the events that it served are worked out without it."""
    with register.write(PROFILES.role, reason) as change:
        change.need_reason()
        if profile not in profiles.standing(change.connection):
            raise Refusal(_("Someone else has removed this record in the meantime."))
        retire_profile(change, profile)


def consumption(register: Register, ppe: str, start: int, end: int) -> tuple[Decimal, int]:
    """The kWh on record in a span, and the milliseconds that no reading covers."""
    if end <= start:
        raise Refusal(_("The end must be after the start."), "end")
    with register.read() as connection:
        kwh, missing, _estimated = measure(
            readings.between(connection, forms.point_id(connection, ppe), start, end), start, end
        )
    return round_half_up(kwh, 12).normalize() + Decimal("0.000"), missing


def readings_of_year(register: Register, point_id: int, year: int, since: date | None = None) -> list[Reading]:
    """From its start, or from `since`."""
    with register.read() as connection:
        return readings.between(connection, point_id, day_start(since or date(year, 1, 1)), year_start(year + 1))
