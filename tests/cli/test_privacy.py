from tests.helpers import FIRM
from tests.services.privacy.tenants import RENTED, traces

TWO = (
    "PPE;Odbiorca;Napięcie;Grupa;Umowa od;Umowa do\n"
    f"{RENTED};Zenobia Kwiatkowska;nN;V;;2012-05-31\n{RENTED};Nikodem Następny;nN;V;2012-06-01;"
)


def test_a_customer_is_found_exported_and_anonymised(local, command):
    local.load("points", TWO)

    def privacy(*words):
        return command("--db", local.register.name, "--language", "en", "privacy", *words)

    former, present = privacy("list", "--ppe", RENTED, "--json").json["customers"]
    assert (former["obstacles"], present["obstacles"]) == ([], ["The contract has not ended."])
    assert "Zenobia Kwiatkowska" in privacy("list", "--ppe", RENTED).out
    assert "--customer" in privacy("export", "--ppe", RENTED, "--out", local.folder / "out").err
    assert privacy("export", "--ppe", FIRM, "--customer", former["id"], "--out", local.folder / "out").status == 1
    whom = ("--ppe", RENTED, "--customer", former["id"])
    assert len(privacy("export", *whom, "--out", local.folder / "out", "--json").json["files"]) == 2
    asked = privacy("anonymise", *whom, "--reason", "retencja")
    assert asked.status == 1 and "cannot be undone" in asked.err and traces(local.register)
    done = privacy("anonymise", *whom, "--reason", "retencja", "--yes")
    assert done.status == 0 and "Backups made until now" in done.out and traces(local.register) == []
