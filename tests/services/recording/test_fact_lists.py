from models.results.lists import Origin
from services.recording import facts
from tests.helpers import FIRM, HOME


def test_an_entered_wage_takes_the_place_of_the_shipped_one(local):
    facts.save(local.register, "wages", {"year": "2023", "wage": "7000"})
    found = {each.values["year"]: each for each in facts.listed_facts(local.register, "wages")}
    assert list(found) == sorted(found, reverse=True)
    assert (found[2023].origin, found[2023].values["wage"], found[2022].origin) == (
        Origin.ENTERED,
        7000,
        Origin.SHIPPED,
    )


def test_a_shipped_price_is_listed_until_an_entered_one_covers_it_wholly(local):
    local.load("prices", "Od;Do;Cena\n2020-04-01;2021-03-31;1\n2021-04-02;2022-03-31;2")
    assert [(str(each.values["first_day"]), each.origin) for each in facts.listed_facts(local.register, "prices")] == [
        ("2024-01-01", Origin.ENTERED),
        ("2023-04-01", Origin.UNCONFIRMED),
        ("2022-04-01", Origin.SHIPPED),
        ("2021-04-02", Origin.ENTERED),
        ("2021-04-01", Origin.SHIPPED),
        ("2020-04-01", Origin.ENTERED),
        ("2019-04-01", Origin.SHIPPED),
    ]


def test_a_points_facts_come_with_its_customer_the_latest_first(local):
    local.load("breaches", f"PPE;Punkt;Data\n{FIRM};1;2025-06-20\n{HOME};1;2025-06-10")
    found = facts.listed_facts(local.register, "breaches")
    assert [(each.values["ppe"], each.customer) for each in found] == [
        (FIRM, "Firma Testowa"),
        (HOME, "Odbiorca Żółty"),
    ]
