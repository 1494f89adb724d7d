"""The real msal against a stand-in for Microsoft's login, which is reached through no socket."""

import base64
import json
import time
import webbrowser
from functools import partial
from http.client import HTTPConnection
from threading import Thread
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlencode, urlsplit

import msal
import pytest

from services.mail import microsoft, server
from services.mail.account import NeedsSignIn
from services.register import preferences
from tests.helpers import refused
from tests.services.mail.conftest import set_up

TENANT, CLIENT = "00000000-0000-0000-0000-000000000001", "00000000-0000-0000-0000-000000000002"
BASE = f"https://login.microsoftonline.com/{TENANT}"
REFRESH = "refresh-" * 500


def packed(value):
    return base64.urlsafe_b64encode(json.dumps(value).encode()).decode().rstrip("=")


class Login:
    is_revoked = False

    def answer(self, body, status=200):
        return SimpleNamespace(status_code=status, text=json.dumps(body), headers={}, raise_for_status=lambda: None)

    def get(self, _url, **_more):
        endpoints = {f"{name}_endpoint": f"{BASE}/{name}" for name in ("authorization", "token")}
        return self.answer(endpoints | {"issuer": f"{BASE}/v2.0", "metadata": []})

    def post(self, _url, data, **_more):
        if self.is_revoked:
            return self.answer({"error": "invalid_grant", "error_description": "AADSTS50173: revoked"}, 400)
        now = int(time.time())
        claims = {"iss": f"{BASE}/v2.0", "aud": CLIENT, "sub": "1", "iat": now, "exp": now + 99, "nonce": self.nonce}
        return self.answer(
            {
                "access_token": f"by-{data['grant_type']}",
                "refresh_token": REFRESH,
                "expires_in": 1,
                "token_type": "Bearer",
                "id_token": f"{packed({})}.{packed(claims | {'preferred_username': 'biuro'})}.",
                "client_info": packed({"uid": "1", "utid": TENANT}),
            }
        )

    def browse(self, address):
        asked = dict(parse_qsl(urlsplit(address).query))
        self.nonce = asked["nonce"]

        def come_back():
            connection = HTTPConnection("127.0.0.1", urlsplit(asked["redirect_uri"]).port)
            connection.request("POST", "/", urlencode({"code": "1", "state": asked["state"]}))
            connection.getresponse().read()
            connection.close()

        Thread(target=come_back).start()
        return True


@pytest.fixture
def office(local):
    return local


@pytest.fixture
def login(office, mailbox, monkeypatch):
    login = Login()
    login.keyring = {}
    monkeypatch.setattr(preferences, "password", login.keyring.get)
    monkeypatch.setattr(preferences, "keep_password", lambda name, key: login.keyring.update({name: key}) or True)
    monkeypatch.setattr(msal, "PublicClientApplication", partial(msal.PublicClientApplication, http_client=login))
    monkeypatch.setattr(webbrowser, "open", login.browse)
    set_up(office, {"smtp.tenant": TENANT, "smtp.client": CLIENT})
    microsoft._tokens.cache_clear()
    return login


def test_a_token_goes_to_no_other_host(office, mailbox, login):
    assert "works only with" in str(refused(server.try_out, office.register)) and not mailbox.sign_ins


def test_a_sign_in_outlasts_the_program_with_only_a_short_key_in_the_keyring(office, mailbox, login, monkeypatch):
    monkeypatch.setattr(microsoft, "HOSTS", ("127.0.0.1",))
    assert isinstance(refused(server.try_out, office.register), NeedsSignIn)
    server.sign_in_with_microsoft(office.register)
    microsoft._tokens.cache_clear()
    server.try_out(office.register)
    assert mailbox.sign_ins == ["user=dyspozytor\1auth=Bearer by-refresh_token\1\1"]
    (kept,) = (preferences.home() / "microsoft").iterdir()
    assert "refresh-" not in kept.read_text(encoding="utf-8") and [len(key) for key in login.keyring.values()] == [44]

    mailbox.to_sign_in = "535 5.7.3 Authentication unsuccessful"
    assert "5.7.3" in str(refused(server.try_out, office.register))
    login.is_revoked = True
    refusal = refused(server.try_out, office.register)
    assert isinstance(refusal, NeedsSignIn) and "AADSTS50173" in str(refusal)
