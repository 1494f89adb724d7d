"""What is said of the automatic backups."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from models.results.administration import BackupState, Copy, FailedBackup
from models.rules.calendar import DAY
from presentation import formats
from presentation.listing import Column, Listing
from resources.i18n import _

OLDEST = 2 * DAY


class Concern(NamedTuple):
    code: str
    text: str

    @property
    def needs_folder(self) -> bool:
        return self.code in ("no_folder", "own_disk")


def _when(at: int) -> str:
    return formats.moment(formats.to_minute(at))


def _failure(failed: FailedBackup) -> str:
    text = _("The backup of {time} failed on the computer {name}.", time=_when(failed.at), name=failed.computer)
    return f"{text} {failed.cause}"


def _no_folder(state: BackupState) -> str:
    if state.inherited:
        return _(
            "Automatic backups have stopped: their folder, {path}, was chosen before this register was moved or "
            "copied. Choose a folder again.",
            path=state.inherited,
        )
    if state.on_server:
        return _("The register has no automatic backups. Choose a folder for them, away from the server's disk.")
    return _("Daily backups are only on the register's own disk. Choose a folder on another disk.")


def concerns(state: BackupState) -> list[Concern]:
    """A computer that cannot reach the folder is no concern while another makes a copy every day."""
    if not state.folder:
        return [] if state.is_demo else [Concern("no_folder", _no_folder(state))]
    good, failed = state.good, state.failed
    raised = []
    if good is None:
        raised.append(Concern("none", _("There is no good backup in {path} yet.", path=state.folder)))
    elif state.now - good.at > OLDEST:
        raised.append(Concern("old", _("The last good backup, of {time}, is over two days old.", time=_when(good.at))))
    if failed and not (good and good.computer != failed.computer and state.now - good.at <= DAY):
        raised.append(Concern("failed", _failure(failed)))
    if good and good.on_own_disk:
        text = _("The last good backup is on the register's own disk. Choose a folder on another disk.")
        raised.append(Concern("own_disk", text))
    return raised


def summary(state: BackupState) -> list[str]:
    """What its concerns do not say."""
    if not state.folder:
        return [_("No folder is chosen for automatic backups.")]
    lines = [_("Daily backups are kept in {path}", path=state.folder)]
    if state.good:
        lines.append(_("The last good one: {time}.", time=_when(state.good.at)))
    if state.failed and all(concern.code != "failed" for concern in concerns(state)):
        lines.append(_failure(state.failed))
    return lines


def as_json(state: BackupState) -> dict[str, Any]:
    good, failed = state.good, state.failed
    return {
        "folder": state.folder or None,
        "last_good": good and good._asdict() | {"at": formats.iso_moment(good.at)},
        "last_failure": failed and failed._asdict() | {"at": formats.iso_moment(failed.at)},
        "warnings": [concern.code for concern in concerns(state)],
    }


def _megabytes(size: int) -> Decimal:
    return round(Decimal(size) / 2**20, 1)


def copies(copies: Sequence[Copy]) -> Listing:
    columns: list[Column[Copy]] = [
        Column(_("When"), lambda copy: formats.to_minute(copy.at), "time"),
        Column(_("File"), lambda copy: copy.path.name),
        Column("MB", lambda copy: _megabytes(copy.size), "number"),
        Column(_("Folder"), lambda copy: str(copy.path.parent)),
    ]
    return Listing.of(_("Backups"), columns, copies)
