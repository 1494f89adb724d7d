"""How much waits for someone, by screen."""

from models.errors import Progress, no_progress
from models.rules.codes import Status
from models.store import calls, outages
from services.recording import cases
from services.register.register import Register
from services.settlement import settling


def for_dispatch(register: Register) -> dict[str, int]:
    """Open calls, and outages under way."""
    now = register.clock()
    with register.read() as connection:
        open_calls = calls.not_closed(connection)
        unfinished = [each for each in outages.unfinished(connection, now) if not each.cancelled]
    under_way = sum(any(stage.under_way(now) for stage in each.stages) for each in unfinished)
    return {"calls": len(open_calls), "outages": under_way}


def for_care(register: Register, progress: Progress = no_progress) -> dict[str, int]:
    """Open cases, and bonifications due. These can be slow."""
    accounts = settling.waiting_accounts(register, progress)
    due = sum(each.status == Status.DUE for account in accounts for each in account.bonifications)
    return {"cases": len(cases.listed(register, "open")), "bonifications": due}
