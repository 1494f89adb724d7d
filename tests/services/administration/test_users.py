import pytest

from services.administration import users
from tests.helpers import refused
from tests.services.helpers import fields_of


@pytest.mark.parametrize(
    ("name", "password", "new", "wrong"),
    [
        ("Anna", "12345678", True, ["name"]),
        ("pg_anna", "12345678", True, ["name"]),
        ("public", "1234567", True, ["name", "password"]),
        ("anna", "", True, ["password"]),
        ("anna", "1234567", False, ["password"]),
        ("anna", "12345678\0", True, ["password"]),
    ],
)
def test_wrong_credentials_name_their_field(name, password, new, wrong):
    assert fields_of(users.check_credentials, name, password, new) == wrong


def test_eight_characters_suffice_and_an_existing_account_may_keep_its_password():
    users.check_credentials("anna", "12345678", new=True)
    users.check_credentials("anna", "", new=False)


def test_a_file_has_no_accounts(local):
    assert "only on PostgreSQL" in str(refused(users.all_users, local.register))
