"""Making the hub's messages, and holding ours to its order and its matrix, which are written out here anew."""

import re
from itertools import count
from uuid import UUID

from defusedxml import ElementTree

from services.hub import exchange, receiving, sending
from tests.helpers import HOME
from tests.services.documents.hub import EIC, leaves

_serials = count(1)


def uuid(number):
    return str(UUID(int=0xABC << 116 | 0xF << 44 | number))


PROCESS = uuid(10**6)


def xml(**elements):
    return "".join(f"<{name}>{value}</{name}>" for name, value in elements.items() if value)


def point(code):
    return xml(MeteringPointData_Basic=xml(MeteringPointCode=code))


def message(number, payload, *, token=None, at="2025-06-20T10:00:00+02:00", answers=None, to=EIC):
    space = f"message_{number}" if number[0] == "R" else f"unk_{number.replace('.', '_')}"
    values = {"MessageId": token or uuid(next(_serials)), "SenderMessageId": answers, "MessageTimestamp": at}
    header = re.sub("<(/?)", r"<\1t:", xml(**values, JuridicalRecipientId=to))
    spaces = f'xmlns="urn:pl:oire:{space}:v1" xmlns:t="urn:pl:oire:technical:v1"'
    return f"<Any {spaces}>{xml(Header=header, Payload=payload)}</Any>"


def case(code=HOME, category="CC1603", *, process=PROCESS, number="9.1.1.5", text="Proszę o bonifikatę.", **more):
    payload = xml(
        Miscellaneous=xml(ProcessInstanceId=process), RequestCategory=xml(GenericInformationExchangeReason=category)
    )
    details = xml(MessageDetails=xml(Date=more.pop("day", None), Description=text))
    return message(number, payload + point(code) + more.pop("user", "") + details, **more)


def order(code=HOME, *, process=PROCESS, **more):
    rest = xml(BasicData=xml(RequestType="CK0344"), Miscellaneous=xml(ProcessInstanceId=process))
    return message("8.1.1.5", point(code) + rest, **more)


def resumption(code=HOME, why="CK0195", *, process=uuid(10**6 + 1), at="2025-06-27T10:00:00+02:00"):  # noqa: B008
    rest = xml(Miscellaneous=xml(ProcessInstanceId=process, ConnectionReason=why))
    return message("8.2.1.6", point(code) + rest, at=at)


def result(answers, code, process=PROCESS):
    return message("R_1", xml(Result=xml(ProcessInstanceId=process, ResultCode=code)), answers=answers)


def batch_result(path, verdict, failed=(), error=None):
    """To the message in that file. `failed` pairs a record with its code."""
    records = "".join(
        xml(
            BatchOperationRecord=xml(
                ReferenceTransactionId=record["ReferenceTransactionId"], TransactionResult=xml(ErrorCode=code)
            )
        )
        for record, code in failed
    )
    payload = xml(BasicInfo=xml(BatchOperationResult=verdict), Result=xml(ErrorCode=error)) + records
    return message("R_9", payload, answers=leaves(ElementTree.parse(path).getroot())["MessageId"])


def receive(office, *texts):
    paths = [office.file(text, f"in-{index}.xml") for index, text in enumerate(texts)]
    return receiving.receive(office.register, paths)[:3]


def send(office):
    return [checked(sent.file) for sent in sending.send(office.register, office.folder / "out")]


def waiting(office):
    return [(item.message.number, item.state, item.code) for item in exchange.listed(office.register, "clerk")]


# Each payload as a pattern of its elements' names, with a group's children in brackets.
_POINT = r"MeteringPointData_Basic\[MeteringPointCode \] "
_FIGURES = {
    # CK0500, CK0501, CK0502-09, CK0510-19 and 22, CK0520-21, CK0523
    "StandardsViolationDaysCount": "-x--x-",
    "AverageCompetitorsElectricalEnergySalesRate": "xxx---",
    "DailyRecipientEnergyDeliveryVolume": "xxx---",
    "VoltageDeviation": "xx----",
    "DiscountRate": "-x--x-",
    "DiscountRateUnit": "-x--x-",
    "EeqParamsViolationDuration": "-xx---",
    "InterruptionDiscountCalculationCoefficient": "--x---",
    "DailyUndeliveredEnergyVolume": "--x---",
    "TypicalSalary": "---xx-",
}
_COLUMNS = "012222222233333333334435"
_BASIC = r"BasicData\[BillingDateTime BillingIdentifier AdditionalBillingType "
_REST = (
    r"(AdditionalBillingCorrectionReason AdditionalBillingCorrection\[ValueOfCorrectedBilling "
    r"CorrectedBillingIdentifier \] )?\] Discount\[DiscountType DiscountCalculation\[PeriodStartDate PeriodEndDate "
    + "".join(f"({name} )?" for name in _FIGURES)
    + r"Value \] \] "
)
_CANNOT = _POINT + r"Result\[ProcessInstanceId {}RejectionReason ResultDescription \] "
_DONE = _POINT + r"Miscellaneous\[{}EffectiveDateTime \] "
_SHAPES = {
    "6.10.1.1": (
        "AdditionalSettlementRequest 6.10_1",
        rf"(AdditionalSettlement\[ReferenceTransactionId DataSubject\[DataSubject {_POINT}\] "
        rf"{_BASIC}IsCorrection {_REST}\] ){{1,1000}}",
    ),
    "11.4.1.1": (
        "HistoricalCorrectionForAdditionalSettlementRequest 11.4_1",
        r"Miscellaneous\[SupplierIdentifier \] (HistoricalCorrectionForAdditionalSettlement\[ReferenceTransactionId "
        rf"{_POINT}{_BASIC}{_REST}\] ){{1,1000}}",
    ),
    "9.1.1.7": (
        "GenericInformationResultNotification 9.1_3",
        rf"Miscellaneous\[ProcessInstanceId \] ({_POINT})?MessageDetails\[ResponseCode ResponseJustification \] ",
    ),
    "8.1.1.7": ("DisconnectionRejectionNotification 8.1_3", _CANNOT.format("Disconnection")),
    "8.2.1.7": ("ConnectionRejectionNotification 8.2_3", _CANNOT.format("Connection")),
    "8.1.1.11": ("DisconnectionNotification 8.1_2", _DONE.format("ProcessInstanceId HasEnergyBeenWithheld ")),
    "8.2.1.11": ("ConnectionNotification 8.2_2", _DONE.format("ProcessInstanceId ")),
    "8.3.1.1": ("SuspensionOperatorNotification 8.1_2", _DONE.format("")),
    "8.4.1.1": ("ResumptionOperatorNotification 8.2_2", _DONE.format("")),
}
_HEADER = "MessageId MessageType MessageTypeResponsibleOrganization MessageTimestamp " + "".join(
    f"{party}Id {party}IdResponsibleOrganization "
    for party in ("PhysicalSender", "JuridicalSender", "PhysicalRecipient", "JuridicalRecipient")
)
_CONTEXT = (
    "BusinessProcess BusinessProcessResponsibleOrganization SenderBusinessRoleIdentifier "
    "SenderBusinessRoleResponsibleOrganization IndustryClassificationId BusinessProcessMessageType "
)
_TYPES = {
    "MessageId|.*TransactionId|ProcessInstanceId": r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}",
    "MeteringPointCode": r"\d{18}",
    ".*(Sender|Recipient)Id|SupplierIdentifier": r"\d\d[0-9A-Z-]{14}",
    ".*DateTime|MessageTimestamp": r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\+0[12]:00",
    ".*BillingIdentifier": ".{1,50}",
    "ResponseJustification": ".{1,1000}",
    "ResultDescription": ".{1,250}",
    ".*Duration": r"\d{4}:[0-5]\d:[0-5]\d",
    ".*DaysCount": r"\d\d?",
    "VoltageDeviation": r"\d{1,3}(\.\d\d?)?",
    ".*Volume|.*Rate|Value.*|TypicalSalary|.*Coefficient": r"\d{1,10}(\.\d{1,5})?",
}


def _outline(element):
    return "".join(child.tag.rpartition("}")[2] + (f"[{_outline(child)}] " if len(child) else " ") for child in element)


def checked(path):
    """Gives its leaves."""
    root = ElementTree.parse(path).getroot()
    (header, context, payload), found = root, leaves(root)
    number = found["BusinessProcessMessageType"].removesuffix(".")
    names, shape = _SHAPES[number]
    own = f"{{urn:pl:oire:unk_{number.replace('.', '_')}:v1}}"
    assert f"{root.tag} {found['MessageType']}" == own + names
    assert [part.tag for part in root] == [own + name for name in ("Header", "ProcessEnergyContext", "Payload")]
    assert all(leaf.tag.startswith("{urn:pl:oire:technical:v1}") for leaf in (*header, *context))
    assert all(leaf.tag.startswith(own) for leaf in payload.iter())
    assert (_outline(header), _outline(context)) == (_HEADER, _CONTEXT)
    assert found["BusinessProcess"] == ".".join(number.split(".")[:2]) + "."
    assert re.fullmatch(shape, _outline(payload)), _outline(payload)
    for name, text in found.items():
        assert all(re.fullmatch(form, text, re.S) for named, form in _TYPES.items() if re.fullmatch(named, name)), name
    for record in map(leaves, payload):
        if code := record.get("DiscountType"):
            column = int(_COLUMNS[int(code[2:]) - 500])
            assert record.keys() & _FIGURES.keys() == {name for name, row in _FIGURES.items() if row[column] == "x"}
            assert record.get("IsCorrection") != str("CorrectedBillingIdentifier" not in record).lower()
    return found | {"number": number}
