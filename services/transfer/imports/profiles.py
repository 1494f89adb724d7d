"""Standard profiles, merged with those on record. A file takes only the days that it names."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from fractions import Fraction
from pathlib import Path

from importers.containers import sheets
from importers.meters.profiles import Incoming, Key, read
from importers.tables import reader
from models.errors import Problem
from models.inputs.datasets.energy import PROFILES
from models.inputs.file_questions import Options
from models.results.history import ProfilesMeaning
from models.rules.calendar import year_start
from models.rules.profiles import Days, group_key, in_force
from models.rules.records import Profile
from models.store import ledger, profiles
from presentation import formats
from resources.i18n import _
from services.recording import energy as recording
from services.transfer.imports.job import Job

_SCALES_DIFFER = Fraction(3, 2)


def _place(incoming: Incoming, message: str, day: date | None = None) -> Problem:
    """A day's row, or else the sheet."""
    place = incoming.places[day or min(incoming.places)]._replace(message=message)
    return place if day else place._replace(row=None)


def _days(job: Job, profile: Profile | None) -> Days:
    return profiles.shape_of(job.change.connection, profile).days if profile else {}


def _holds(job: Job, profile: Profile | None, incoming: Incoming) -> bool:
    return incoming.days.items() <= _days(job, profile).items()


def _notes(job: Job, incoming: Incoming, profile: Profile, stored: Sequence[Profile]) -> None:
    days = _days(job, profile)
    if not profile.is_whole_year:
        every_day = (date(profile.year, 1, 1) + timedelta(days=count) for count in range(366))
        message = _(
            "The profile {group} does not cover all of {year}; the first day that it lacks is {day}. It can share "
            "a period's reading, but yearly consumption is still spread evenly.",
            group=profile.tariff_group,
            year=profile.year,
            day=formats.day(next(day for day in every_day if day not in days)),
        )
        job.findings.note(_place(incoming, message))
        return
    total = _sum(job, profile)
    if not total:
        job.findings.refuse(_place(incoming, _("All of this profile's values are 0.")))
    for other in (near for near in stored if abs(near.year - profile.year) == 1 and near.is_whole_year):
        low, high = sorted((total, _sum(job, other)))
        if high > low * _SCALES_DIFFER:
            message = _(
                "The profiles {group} for {one} and {other} have very different sums. A reading that spans both "
                "years is shared by their values as they are.",
                group=profile.tariff_group,
                one=other.year,
                other=profile.year,
            )
            job.findings.note(_place(incoming, message))


def _sum(job: Job, profile: Profile) -> Fraction:
    shape = profiles.shape_of(job.change.connection, profile)
    return shape.over(year_start(profile.year), year_start(profile.year + 1)) or Fraction(0)


class _Merge:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._stored = profiles.standing(job.change.connection)
        self._must_ask = not ledger.is_empty(job.change.connection)

    def _is_allowed(self, incoming: Incoming, old: Profile | None, since: date | None) -> bool:
        job = self._job
        held = _days(job, old)
        differing = [day for day, values in incoming.days.items() if held.get(day, values) != values]
        if old and differing and (since is None or since == old.since):
            message = _("The register holds other values of the profile {group} for this day.", group=old.tariff_group)
            problem = _place(incoming, message, min(differing))
            return job.may_replace(problem) if since else job.may_change(problem)
        if self._must_ask and since is None:
            message = _("Bonifications were already granted, and a profile changes how energy is estimated.")
            self._must_ask = False  # Once is enough.
            return job.may_change(_place(incoming, message))
        return True

    def take(self, key: Key, incoming: Incoming, has_dated_ones: bool) -> None:
        """With `has_dated_ones`, the file also says what holds later, so its undated rows are what held before."""
        job = self._job
        of_group = [profile for profile in self._stored if group_key(profile.tariff_group) == key.group]
        versions = [profile for profile in of_group if profile.year == key.year]
        since = key.since or job.intent.since
        old = in_force(versions, since or (date.min if has_dated_ones else date.max))
        is_known = not since and not job.replace and any(_holds(job, version, incoming) for version in versions)
        if is_known or _holds(job, old, incoming):
            job.unchanged += 1
            return
        if not self._is_allowed(incoming, old, since):
            return
        days = {**_days(job, old), **incoming.days}
        if old and since in (None, old.since):
            since = old.since  # A correction holds for as long as the wrong values did.
            recording.retire_profile(job.change, old)
            self._stored.remove(old)
            job.replaced += 1
        else:
            job.added += 1
        profile = recording.add_profile(job.change, incoming.tariff_group, days, since=since, source=incoming.source)
        self._stored.append(profile)
        _notes(job, incoming, profile, of_group)


def take(job: Job, paths: Sequence[Path], options: Options, saved: Mapping[str, str]) -> None:
    """What is counted as added, replaced or unchanged is one group's year."""
    read_in: dict[Key, Incoming] = {}
    for path in paths:
        with sheets.naming(path):
            for table in reader.tables(path, PROFILES, options, saved, job.findings, job.progress):
                read(table, path, read_in)
    if job.findings.problems or not read_in:
        return
    merge = _Merge(job)
    dated = {key._replace(since=None) for key in read_in if key.since}
    job.has_own_days = bool(dated)
    for key in sorted(read_in, key=lambda key: (key.group, key.year, key.since or date.min)):
        merge.take(key, read_in[key], has_dated_ones=key in dated)
    days = {day for incoming in read_in.values() for day in incoming.days}
    groups = {key.group: incoming.tariff_group for key, incoming in read_in.items()}
    if job.tallies:
        job.tallies.meanings["profiles"] = ProfilesMeaning(list(groups.values()), min(days), max(days))
