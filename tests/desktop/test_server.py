"""A register on PostgreSQL: signing in, and a colleague's program that has hung."""

import keyring

from desktop import application
from scripts.cluster import PASSWORD
from services.administration import users
from services.administration.opening import open_register
from services.register import preferences
from tests.desktop.clerk import Clerk
from tests.servers import SECRET, writing
from tests.services.register.test_preferences import Keyring


def test_an_administrator_sees_who_holds_the_lock_and_ends_the_connection(site, make_office, sit, qtbot):
    register = make_office(site.set_up().url(site.admin)).register
    clerk = sit(register).go("settings", "Accounts")
    assert "Nobody holds" in clerk.text() and not clerk.captions()["End this connection…"].isEnabled()
    with writing(site.url(site.anna)):
        qtbot.waitUntil(lambda: f"“{site.anna}” has held" in clerk.text(), timeout=30_000)
        clerk.press("End this connection…").press("Go back")
        assert users.lock_holder(register).user == site.anna
        clerk.press("End this connection…").press("End the connection")
        assert users.lock_holder(register) is None
        qtbot.waitUntil(lambda: "Nobody holds" in clerk.text(), timeout=30_000)
    assert any("connection ended" in row[2] for row in clerk.tab("History").rows())


def test_an_administrator_disables_the_account_that_holds_the_lock(site, make_office, sit):
    clerk = sit(make_office(site.set_up().url(site.admin)).register).go("settings", "Accounts")
    with writing(site.url(site.anna)):
        clerk.select(site.anna).press("Edit…").fill(active=False).save()
        assert [site.anna, "", "no"] in clerk.rows()


def test_the_sign_in_names_each_refusal_and_replaces_a_stale_password(site, qtbot, qapp, monkeypatch):
    with open_register(site.set_up().url(site.admin)) as register:
        users.save_user(register, site.anna, "", [], active=False)
    kept = Keyring(5)
    monkeypatch.setattr(keyring, "get_keyring", lambda: kept)
    preferences.keep_password(address := site.address(site.admin), "stare")
    controller = application.Controller(qapp)
    controller.start(address, demo=False)
    clerk = Clerk(qtbot, controller.opening).wait()
    assert "out of date" in clerk.text()
    assert "did not accept" in clerk.fill(password="zle-haslo").press("Connect").text()
    assert "is disabled" in clerk.fill(user=site.anna, password=SECRET).press("Connect").text()
    assert "no database named" in clerk.fill(user=site.admin, database="literowka").press("Connect").text()
    clerk.fill(database=site.name, keep=True).press("Connect")
    assert controller.window.register.user == site.admin and preferences.password(address) == SECRET
    controller.window.close()
    controller.window.register.close()


def test_the_sign_in_keeps_the_addresss_options(site, qtbot, qapp):
    controller = application.Controller(qapp)
    controller.start(f"{site.set_up().address(site.admin)}?sslmode=require", demo=False)
    clerk = Clerk(qtbot, controller.opening).wait()
    assert "does not encrypt" in clerk.fill(password=SECRET).press("Connect").text()
    clerk.fill(options="sslmode=disable").press("Connect")
    assert preferences.get("database").endswith("?sslmode=disable")
    controller.window.close()
    controller.window.register.close()


def test_an_address_in_another_form_is_not_shown(qtbot, qapp):
    controller = application.Controller(qapp)
    controller.start("host=127.0.0.1 password=tajne", demo=False)
    clerk = Clerk(qtbot, controller.opening).wait()
    assert "postgresql://user@host" in clerk.text() and "tajne" not in clerk.text()
    clerk.top.reject()
    assert "tajne" not in clerk.wait().text()


def test_a_refused_setup_says_why_and_leaves_nothing(site, clerk):
    before = site.state()
    clerk.go("settings", "Program").press("Set up a PostgreSQL server…")
    clerk.fill(host="127.0.0.1", port=str(site.cluster.port), database=site.name, password=PASSWORD)
    assert (
        "outside this register" in clerk.fill(name="postgres", new_password=SECRET, again=SECRET).press("Set up").text()
    )
    assert site.state() == before
