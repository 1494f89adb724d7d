"""The standard profiles on record."""

from collections.abc import Iterable

from models.results.facts import ProfileEntry
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import _, n_


def _whole_year(entry: ProfileEntry) -> str:
    profile = entry.profile
    return _("yes") if profile.is_whole_year else n_("no, {count} day", "no, {count} days", profile.day_count)


def profiles(entries: Iterable[ProfileEntry]) -> Listing:
    columns: list[Column[ProfileEntry]] = [
        Column(_("Tariff group"), lambda entry: entry.profile.tariff_group),
        Column(_("From"), lambda entry: entry.profile.first_day, "day"),
        Column(_("To"), lambda entry: entry.profile.last_day, "day"),
        Column(_("Whole year"), _whole_year),
        Column(_("For events from"), lambda entry: entry.profile.since, "day"),
        Column(_("Points in the group"), lambda entry: entry.points, "integer"),
        Column(_("Source"), lambda entry: entry.profile.source),
    ]
    return Listing.of(
        _("Standard profiles"),
        columns,
        entries,
        key=lambda entry: entry.profile,
        tone=lambda entry: Tone.PLAIN if entry.profile.is_whole_year else Tone.WARN,
    )
