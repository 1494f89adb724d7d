"""A claim and an order that came to the demo through the hub."""

from uuid import UUID

from models.results.hub import Details, HubMessage, HubState
from models.roles import Role
from models.rules import hub
from models.rules.codes import Basis, Status
from services.demo.fiction import Facts, at
from services.hub import keeping, receiving
from services.register.register import Register
from services.settlement import settling


def receive_messages(register: Register, facts: Facts) -> None:
    *_others, debtor, claimant = (
        owed
        for owed in settling.settle(register, None)
        if (owed.status, owed.basis) == (Status.AWAITING_CLAIM, Basis.SINGLE_UNPLANNED)
        and owed.contract.seller
        and not owed.point.place
        and owed.day > facts.ago(30)
    )
    text = "Odbiorca wnosi o bonifikatę za przerwę po wichurze (przykład)."
    with register.write(Role.CARE) as change:
        for index, (number, code, owed) in enumerate(
            ((hub.CASE, "CC1603", claimant), (hub.SUSPEND, "CK0344", debtor)), 1
        ):
            token, process = (str(UUID(int=(index + offset) << 96)) for offset in (0, 100))
            message = HubMessage(
                token, number, at(facts.ago(index), 10), HubState.UNMATCHED, process=process, code=code
            )
            details = Details(seller=owed.contract.seller).packed()
            keeping.add(change, message._replace(ppe=owed.point.ppe, text=text * (number == hub.CASE), details=details))
        receiving.match(change)
