"""Where a server's password comes from, and what a refused sign-in is called."""

import ctypes
import getpass
import io
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import keyring
import pytest

from models.store import faults
from scripts.cluster import PASSWORD
from services.administration import users
from services.administration.opening import open_register
from services.register import preferences
from tests.servers import SECRET, Site
from tests.services.register.test_preferences import Keyring


@pytest.fixture(scope="module")
def ready(cluster):
    return Site(cluster).set_up()


@pytest.fixture
def address(ready, monkeypatch):
    """Anna's, on a computer with a keyring."""
    kept = Keyring(5)
    monkeypatch.setattr(keyring, "get_keyring", lambda: kept)
    return ready.address(ready.anna)


@pytest.fixture
def keyboard(monkeypatch):
    """A terminal at which these passwords will be typed."""
    typed = []
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stdin", terminal)
    monkeypatch.setattr(getpass, "getpass", lambda _prompt: typed.pop(0))
    return typed


@pytest.mark.parametrize(("variable", "kept"), [(SECRET, "stare"), ("cudze", SECRET), ("", SECRET)])
def test_the_variable_and_the_keyring_do_not_hide_each_other(address, command, keyboard, monkeypatch, variable, kept):
    monkeypatch.setenv("PGPASSWORD", variable)
    preferences.keep_password(address, kept)
    assert command("--db", address, "check").status == 0
    assert preferences.password(address) == kept


@pytest.mark.skipif(
    sys.platform == "win32" and not hasattr(ctypes.windll.ntdll, "NtFlushBuffersFileEx"),
    reason="libpq opens no file without a function that Wine 8 lacks",
)
def test_a_stale_keyring_gives_way_to_the_password_file(address, command, keyboard):
    preferences.keep_password(address, "stare")
    file = Path(os.environ["PGPASSFILE"])
    file.write_text(f"*:*:*:*:{SECRET}\n", encoding="utf-8")
    file.chmod(0o600)
    assert command("--db", address, "check").status == 0


def test_a_stale_keyring_leads_to_the_prompt_and_is_renewed_only_by_the_right_password(address, command, keyboard):
    preferences.keep_password(address, "stare")
    keyboard.extend(["literówka", SECRET])
    assert command("--db", address, "check").status == 1 and preferences.password(address) == "stare"
    ran = command("--db", address, "check")
    assert ran.status == 0 and "out of date" in ran.err and preferences.password(address) == SECRET


def test_a_typed_password_is_not_kept_unasked(address, command, keyboard):
    keyboard.append(SECRET)
    assert command("--db", address, "check").status == 0 and preferences.password(address) is None


def test_with_no_terminal_a_rejected_passwords_source_is_named(address, command):
    assert "none was given" in command("--db", address, "check").err
    preferences.keep_password(address, "stare")
    assert "keyring" in command("--db", address, "check").err


def test_a_wrong_variable_is_named_and_nothing_is_asked(address, command, keyboard, monkeypatch):
    monkeypatch.setenv("PGPASSWORD", "cudze")
    assert "came from PGPASSWORD" in command("--db", address, "check").err


def test_setting_up_asks_for_the_password_before_the_database_exists(site, command, keyboard):
    keyboard.append(PASSWORD)
    assert command("--db", site.address("postgres"), "server", "setup").status == 0


def test_each_refused_sign_in_is_named_as_what_it_is(site, ready, cluster, command):
    with open_register(site.set_up().url(site.admin)) as register:
        users.save_user(register, site.anna, "", [], active=False)
    expected = {
        site.url(site.anna): f"The account “{site.anna}” is disabled",
        site.url(site.admin, "zle-haslo"): "did not accept this user name and password",
        site.url("nikt"): "did not accept this user name and password",
        cluster.url("literowka", site.admin, SECRET): "no database named “literowka”",
        cluster.url("password", site.admin, SECRET): "no database named “password”",
        site.url(ready.admin): f"may not use the database “{site.name}”",
    }
    for url, words in expected.items():
        ran = command("--db", url, "check")
        assert ran.status == 1 and words in ran.err and "no connection" not in ran.err
    assert "did not accept" in command("--db", cluster.url("nowa", "postgres", "zle"), "server", "setup").err


@pytest.mark.parametrize(
    ("said", "words"),
    [
        (
            'KATASTROFALNY:  autoryzacja has\ufffdem nie powiod\ufffda si\ufffd dla u\ufffdytkownika "a"',
            "did not accept",
        ),
        ('KATASTROFALNY:  baza danych "b" nie istnieje', "no database named “b”"),
        ('KATASTROFALNY:  rola "a" nie zezwala na logowanie', "“a” is disabled"),
        ('FATAL:  no pg_hba.conf entry for host "h", user "a", database "b"', "from this computer"),
        ("FATAL:  Rolle »a« hat keine Berechtigung zum Einloggen", "refused the sign-in: FATAL:  Rolle »a«"),
    ],
)
def test_a_server_may_answer_in_other_words(said, words):
    error = Exception(said)
    error.pgconn = SimpleNamespace(used_password=True, needs_password=False)
    assert words in str(faults.sign_in_refusal(error))
