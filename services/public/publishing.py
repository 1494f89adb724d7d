"""Writes the page into a folder."""

import platform
from pathlib import Path
from typing import NamedTuple

from models import paths
from models.errors import Refusal
from models.results.public import Bulletin
from models.roles import Role
from models.store import identity
from models.store.faults import of_file
from reports import outage_feeds, outage_page
from reports.outage_feeds import as_json as as_json
from resources.i18n import _
from services import files
from services.public import bulletin, publicity
from services.public.keeping import FOLDER, folder
from services.register import preferences, settings
from services.register.register import Register


class Place(NamedTuple):
    folder: str
    is_on_website: bool


def _name(folder: Path) -> str:
    """A folder of the same name on another computer is another folder."""
    return f"{platform.node()}: {folder.resolve()}"


def _confirmed(register: Register) -> list[str]:
    return settings.current(register)[1][settings.ON_WEBSITE].splitlines()


def place(register: Register) -> Place:
    chosen = folder(register)
    return Place(chosen, bool(chosen) and _name(Path(chosen)) in _confirmed(register))


def confirm(register: Register, target: Path, is_on_website: bool) -> None:
    with register.write(Role.ADMINISTRATOR) as change:
        others = set(settings.stored(change.connection)[settings.ON_WEBSITE].splitlines()) - {_name(target)}
        settings.put(change, settings.ON_WEBSITE, "\n".join(sorted({*others, *[_name(target)] * is_on_website})))
    if is_on_website:
        publish(register, target)


def _write(register: Register, target: Path, now: int) -> Bulletin:
    with register.read() as connection:
        paper, page = settings.stationery(connection), bulletin.at(connection, now)
    contents = outage_feeds.render(paper, page) | {"index.html": outage_page.render(paper, page)}
    target = files.folder(target, public=True)
    index = paths.checked(target / "index.html")
    try:
        is_own = index.exists()
        if is_own and outage_page.mark(page).encode() not in index.read_bytes():
            text = _("“{name}” is not this register's page of outages. Choose an empty folder.", name=index)
            raise Refusal(text, FOLDER)
    except OSError as error:
        raise of_file(error, index) from None
    with files.staged() as stage:
        for name, content in contents.items():
            stage(target / name, public=True, replace=is_own).write_bytes(content)
    return page


def publish(register: Register, target: Path, at: int | None = None) -> Bulletin:
    """A page of another time gives no notice."""
    page = _write(register, target, register.clock() if at is None else at)
    if at is None and register.can(Role.DISPATCHER) and _name(target) in _confirmed(register):
        publicity.record_notices(register, page)
    return page


def preview(register: Register) -> Path:
    with register.read() as connection:
        name = identity.of(connection)
    target = preferences.home() / "preview" / name
    _write(register, target, register.clock())
    return target / "index.html"


def choose(register: Register, target: Path | None) -> None:
    """With None the page stays as it was last written."""
    register.require(Role.DISPATCHER)
    if target:
        publish(register, target)
    preferences.put_of_register(register.name, **{FOLDER: str(target.absolute()) if target else ""})
