"""The hub's messages and codes, and suspensions, in words."""

from models.results.hub import HubState
from models.results.suspensions import Step
from models.rules import hub
from models.rules.hub import Figure
from models.rules.suspensions import Ban, Cause, Protection
from presentation import labels
from resources.i18n import N_, _

KINDS = {
    hub.CASE: N_("a customer's case"),
    hub.ANSWER: N_("answer to a case"),
    hub.REMINDER: N_("reminder of a case"),
    hub.SUSPEND: N_("order to suspend"),
    hub.CANNOT_SUSPEND: N_("notice: cannot suspend"),
    hub.SUSPENDED: N_("notice: suspended"),
    hub.RESUME: N_("order to resume"),
    hub.CANNOT_RESUME: N_("notice: cannot resume"),
    hub.RESUMED: N_("notice: resumed"),
    hub.DANGER: N_("notice: suspended for danger"),
    hub.DANGER_OVER: N_("notice: resumed after danger"),
    hub.BONIFICATIONS: N_("bonifications for a seller"),
    hub.EARLIER_BONIFICATIONS: N_("bonifications from before CSIRE"),
    hub.RESULT: N_("the hub's reply"),
    hub.BATCH_RESULT: N_("the hub's reply to bonifications"),
}
STATES = {
    HubState.REJECTED: N_("rejected by the hub"),
    HubState.FAULTY: N_("written wrongly"),
    HubState.UNMATCHED: N_("waits for a clerk"),
    HubState.UNANSWERED: N_("needs its answer"),
    HubState.OUTDATED: N_("out of date"),
    HubState.NO_ORDER: N_("resumed, not reported"),
    HubState.READY: N_("ready to send"),
    HubState.SENT: N_("sent, no reply yet"),
    HubState.ACCEPTED: N_("accepted by the hub"),
    HubState.TAKEN: N_("taken in"),
    HubState.REPLACED: N_("replaced by a new one"),
    HubState.DISMISSED: N_("set aside"),
}
FIGURES = {
    Figure.DAYS: N_("the count of days, up to 99"),
    Figure.PRICE: N_("the price of energy"),
    Figure.DELIVERED: N_("the energy delivered in a whole day"),
    Figure.DEVIATION: N_("the voltage deviation"),
    Figure.RATE: N_("the rate"),
    Figure.RATE_UNIT: N_("the rate's unit"),
    Figure.DURATION: N_("the duration"),
    Figure.MULTIPLIER: N_("the multiplier"),
    Figure.UNDELIVERED: N_("the undelivered energy"),
    Figure.WAGE: N_("the average wage"),
}
VERDICTS = {
    hub.UPHELD: N_("upheld"),
    hub.PARTLY_UPHELD: N_("partly upheld"),
    hub.REFUSED: N_("not upheld"),
    hub.MORE_TIME: N_("more time is needed"),
}
_CODES = VERDICTS | {
    "CA001": N_("accepted by the hub"),
    "CE104": N_("the sender's role is wrong"),
    "CE108": N_("the PPE is not known, or is not this operator's or this case's"),
    "CE110": N_("the message answered is not known"),
    "CE111": N_("the hub does not know this case"),
    "CE118": N_("the customer's identifier is wrong"),
    "CE127": N_("a date lies outside the time allowed"),
    "CE128": N_("the point is of the wrong type"),
    "CE151": N_("the facility is not this case's"),
    "CE158": N_("the period's dates are wrong"),
    "CE161": N_("the period's dates are wrong"),
    "CE164": N_("the hub already has a record with this identifier"),
    "CE166": N_("a time is in the future"),
    "CE169": N_("the hub does not hold the record that this one corrects"),
    "CE178": N_("the count of days does not match the period"),
    "CE181": N_("a time is in the future"),
    "CE194": N_("the period ended before the operator joined CSIRE"),
    "CE199": N_("it conflicts with another process"),
    "CE208": N_("no addressee was found"),
    "CE434": N_("the hub already has a record with this identifier"),
    "CE456": N_("the correction's reason does not fit"),
    "CE466": N_("a date's zone is not Warsaw's"),
    "CE497": N_("more time was already asked for"),
    "CE651": N_("the reason needs a description"),
    "CE698": N_("the case needs its PPE or facility"),
    "CE772": N_("the case needs its PPE or facility"),
    "CE999": N_("another cause"),
    "CL009": N_("the operator cannot do it"),
    "CL010": N_("the operator cannot do it"),
    "CL011": N_("both parties are collecting debts"),
    "CL014": N_("another cause"),
    "CK0344": N_("debt"),
    "CK0345": N_("switching off at the seller's demand"),
    "CK0346": N_("prepayment used up"),
    "CK0187": N_("switched off by mistake"),
    "CK0195": N_("the cause has ended"),
    "CK0196": N_("a household complained"),
    "CK0197": N_("prepayment topped up"),
    "CK0198": N_("the customer asks for it"),
    "CK0199": N_("a new seller or customer"),
    "CC1201": N_("a wrong meter reading"),
    "CC1301": N_("a wrong bill"),
    "CC1302": N_("no bill"),
    "CC1401": N_("quality parameters not kept"),
    "CC1405": N_("an interruption"),
    "CC1501": N_("a change of the point's data reported late or never"),
    "CC1502": N_("suspension or resumption done late or never"),
    "CC1503": N_("other duties neglected"),
    "CC1601": N_("voltage deviation"),
    "CC1602": N_("yearly sum of unplanned interruptions"),
    "CC1603": N_("single unplanned interruption"),
    "CC1604": N_("yearly sum of planned interruptions"),
    "CC1605": N_("single planned interruption"),
    "CC1609": N_("a requested quality check was not made"),
    "CC2101": N_("meter check"),
    "CC2102": N_("laboratory test"),
    "CC2103": N_("a further expert test of the meter"),
}
_GROUPS = {
    "CC11": N_("a complaint about a process of the hub"),
    "CC12": N_("missing readings or metering data"),
    "CC22": N_("a request to report a contract or its end"),
    "CC23": N_("a request to back-date a process"),
    "CC31": N_("a report about a meter or personal data"),
    "CC51": N_("dispute of a decision"),
    "CC61": N_("a request for an explanation"),
}
"""The other categories, by how their codes begin."""
_WRONG_FIGURES = {code: figure for figure, code in hub.FIGURE_ERRORS.items()}


def kind(number: str) -> str:
    return _(KINDS[number]) if number in KINDS else _("a message of another kind")


def meaning(code: str) -> str:
    if code in hub.STANDARDS:
        return " / ".join(f"{_(labels.STANDARDS[standard])} (pkt {standard})" for standard in hub.STANDARDS[code])
    if code in _WRONG_FIGURES:
        return _("a figure is lacking or forbidden: {figure}", figure=_(FIGURES[_WRONG_FIGURES[code]]))
    known = _CODES.get(code) or _GROUPS.get(code[:4])
    return _(known) if known else code and _("a code that this program does not know")


def received(received: int, repeated: int, waiting: int) -> str:
    return _(
        "New messages: {received}. Repeated: {repeated}. Waiting for a clerk: {waiting}.",
        received=received,
        repeated=repeated,
        waiting=waiting,
    )


def coded(code: str) -> str:
    return f"{meaning(code)} ({code})" if code else ""


CAUSES = {
    Cause.DEBT: N_("debt"),
    Cause.PREPAYMENT: N_("prepayment used up"),
    Cause.ILLEGAL: N_("illegal consumption"),
    Cause.DANGER: N_("danger"),
    Cause.SWITCHING_OFF: N_("switching off at the seller's demand"),
}
PROTECTIONS: dict[str, str] = {
    Protection.NONE: N_("checked: none"),
    Protection.VULNERABLE: N_("a vulnerable customer"),
    Protection.VENTILATOR: N_("someone on a ventilator"),
    Protection.DEFENCE: N_("a defence site"),
}
STEPS = {
    Step.TO_RESUME: N_("to resume"),
    Step.TO_SUSPEND: N_("to suspend"),
    Step.HELD: N_("held back"),
    Step.SUSPENDED: N_("suspended"),
    Step.RESUMED: N_("resumed"),
    Step.DROPPED: N_("not carried out"),
}
BANS = {
    Ban.PROTECTED_DAY: N_(
        "A vulnerable customer, or a household with someone on a ventilator, may not be suspended for debt from "
        "1 November to 31 March, on Saturdays, on days off or on the days before those (art. 6b ust. 3d and 6)."
    ),
    Ban.DEFENCE: N_("A defence site may not be suspended for debt (art. 6b ust. 3d and 6)."),
    Ban.COMPLAINT: N_(
        "This customer has a complaint that is not decided. A household's complaint can hold a suspension back "
        "until it is (art. 6c and 6d)."
    ),
}
