from tests.helpers import FLAT, HOME
from tests.services.helpers import claim


def test_a_claim_serves_neighbours_only_if_the_claimant_had_an_excess(office):
    office.load(
        "points",
        f"PPE;Odbiorca;Napięcie;Grupa;Miejsce dostarczania\n{HOME};A;nN;V;ZK\n{FLAT};B;nN;V;ZK",
        replace="złącze",
    )
    office.outage(FLAT)
    claim(office)
    assert office.states(FLAT) == [("awaiting_claim", "30.00")]
    office.outage(HOME, "2024-03-01 08:00", "2024-03-02 14:00")
    assert office.states(FLAT) == [("due", "30.00")]
