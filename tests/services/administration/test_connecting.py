"""A server's address keeps its options, asks for TLS, and never becomes a file. Only the test cluster is reached."""

import pytest

from models.store.database import ServerAddress, server_url, with_tls
from services.register import preferences
from tests.helpers import refused


@pytest.mark.parametrize(
    ("address", "mode"),
    [
        ("anna@db.example/rejestr", "require"),
        ("anna@192.0.2.7/rejestr", "require"),
        ("anna@localhost/rejestr?hostaddr=192.0.2.7", "require"),
        ("anna@/rejestr?host=localhost:5432&host=db.example:5432", "require"),
        ("anna@db.example/rejestr?sslmode=disable", "disable"),
        ("anna@db.example/rejestr?sslmode=verify-full", "verify-full"),
        ("anna@localhost/rejestr", None),
        ("anna@127.0.0.1/rejestr", None),
        ("anna@[::1]/rejestr", None),
        ("anna@/rejestr?host=/run/postgresql", None),
    ],
)
def test_another_computer_needs_tls_unless_the_address_says_otherwise(address, mode, monkeypatch):
    monkeypatch.setenv("PGSSLMODE", "prefer")
    assert with_tls(server_url(f"postgresql://{address}")).query.get("sslmode") == mode


def test_a_stricter_mode_from_the_environment_is_not_weakened(monkeypatch):
    monkeypatch.setenv("PGSSLMODE", "verify-full")
    assert not with_tls(server_url("postgresql://anna@db.example/rejestr")).query


def test_options_survive_the_form_and_a_password_does_not_get_in():
    location = "postgresql://anna@db.example:5432/rejestr?sslmode=verify-full&sslrootcert=C%3A%5Cmoje+ca%26.pem"
    address = ServerAddress.of(f"{location}&password=tajne")
    assert server_url(address.location) == server_url(location)
    for options in ("password=tajne", "sslmode=require password=tajne", "require"):
        assert "tajne" not in str(refused(getattr, address._replace(options=options), "location"))


@pytest.mark.parametrize(
    "address", ["host=127.0.0.1 password=tajne", "Server=127.0.0.1;Pwd=tajne", "postgresql:anna:tajne@127.0.0.1"]
)
def test_an_address_in_another_form_is_refused_without_being_repeated(address, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for words in (["balance"], ["backup", "copy.sqlite"]):
        ran = command("--db", address, *words)
        assert ran.status == 1 and "postgresql://user@host" in ran.err and "tajne" not in ran.err + ran.out
    assert list(tmp_path.iterdir()) == [preferences.home()]


def test_a_server_without_tls_is_named_as_such(cluster, command):
    assert "does not encrypt" in command("--db", f"{cluster.new_database()}?sslmode=require", "balance").err
