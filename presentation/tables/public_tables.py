"""The outages on the public page."""

from collections.abc import Sequence

from models.results.public import Candidate
from presentation import labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import _


def _state(candidate: Candidate) -> str:
    if candidate.publicity.hidden:
        return _("kept off the page")
    return _("shown as cancelled") if candidate.outage.cancelled else _("shown")


def _places(candidate: Candidate) -> str:
    return "; ".join(dict.fromkeys(str(town) for period in candidate.outage.periods for town in period.towns))


def candidates(listed: Sequence[Candidate]) -> Listing:
    columns: list[Column[Candidate]] = [
        Column(_("Number"), lambda row: row.outage.number),
        Column(_("On the page"), _state, is_status=True),
        Column(_("Kind"), lambda row: labels.kind(row.outage.planned), spare=1),
        Column(_("Start"), lambda row: row.outage.periods[0].start, "time"),
        Column(_("Expected return"), lambda row: row.outage.expected_end, "time"),
        Column(_("Public sentence"), lambda row: row.publicity.sentence),
        Column(_("Addresses"), lambda row: _places(row)[:1000]),
    ]
    return Listing.of(
        _("Public page"), columns, listed, tone=lambda row: Tone.MUTED if row.publicity.hidden else Tone.GOOD
    )
