"""What the program keeps is not for every account on the computer."""

import os
import stat
import sys

import pytest

from services.administration import auto_backups, backup_folder, backups
from services.administration.opening import open_register
from services.register import preferences
from tests.helpers import HOME

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="There the folder's permissions decide.")


@pytest.fixture
def copied_schema():
    """Here new files are made as the program makes them."""


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_new_register_its_copies_and_the_data_folder_are_private(make_office, tmp_path):
    office = make_office(str(tmp_path / "data" / "register.sqlite"))
    office.register.backed_up_on = None
    office.outage(HOME)
    backups.backup(office.register, tmp_path / "data" / "copy.sqlite")
    backup_folder.choose(office.register, tmp_path / "data")
    auto_backups.run(office.register)
    made = [preferences.home(), *(tmp_path / "data").rglob("*")]
    assert len(made) == 9 and [path.name for path in made if mode(path) & 0o077] == []


@pytest.mark.parametrize(("given", "kept"), [(0o644, 0o600), (0o664, 0o660), (0o640, 0o640), (0o666, 0o666)])
def test_an_earlier_register_is_closed_to_those_who_could_only_read_it(given, kept, tmp_path):
    open_register(str(path := tmp_path / "register.sqlite")).close()
    path.chmod(given)
    with open_register(str(path)):
        assert {mode(file) for file in tmp_path.glob("register.sqlite*")} == {kept}


def test_a_teams_folder_keeps_the_register_open_to_the_team(tmp_path):
    (team := tmp_path / "team").mkdir()
    team.chmod(0o2770)
    os.umask(0o002)
    open_register(str(team / "register.sqlite")).close()
    assert mode(team / "register.sqlite") == 0o660
