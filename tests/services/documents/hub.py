"""Reading the hub's messages, and a tiny schema of our own for them."""

from defusedxml import ElementTree

from services.documents import handover
from services.recording import facts
from services.register import settings

EIC = "19XPRZYKLADOWY0G"
_MESSAGE = """<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:own="urn:own"
        targetNamespace="urn:pl:oire:unk_6_10_1_1:v1" elementFormDefault="qualified">
    <import namespace="urn:own" schemaLocation="{types}"/>
    <element name="AdditionalSettlementRequest"><complexType><sequence>
        <any processContents="lax" maxOccurs="unbounded"/>
    </sequence></complexType></element>
    <element name="Value" type="own:Amount"/>
</schema>"""
_TYPES = """<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:own">
    <simpleType name="Amount"><restriction base="decimal"><maxInclusive value="{most}"/></restriction></simpleType>
</schema>"""


def schemas(office, most=100, types="types.xsd"):
    """They limit each amount to `most`."""
    (folder := office.folder / "źródła #1 50%").mkdir(exist_ok=True)
    (folder / "6_10_1_1.xsd").write_text(_MESSAGE.format(types=types), encoding="utf-8")
    (folder / types).write_text(_TYPES.format(most=most), encoding="utf-8")
    return folder


def give_eic(office, code=EIC, since=""):
    texts = {"name": "Operator", "address": "ul. Główna 1", "postcode": "90-000", "town": "Łódź", "eic": code}
    texts["hub_since"] = since
    original = facts.form_values(office.register, "operator", settings.current_operator(office.register).id)
    facts.save(office.register, "operator", texts, original, "kod EIC")


def leaves(element):
    return {each.tag.rpartition("}")[2]: each.text for each in element.iter() if not len(each)}


def header(path):
    return leaves(ElementTree.parse(path).find("{*}Header"))


def records(path):
    """Every message that a test reads is held to the hub's order and matrix."""
    from tests.services.hub.wire import checked

    checked(path)
    return [leaves(each) for each in ElementTree.parse(path).find("{*}Payload") if "Settlement" in each.tag]


def send(office, **options):
    """Hand over what waits, a minute later, and give its records."""
    office.clock.now += 60_000
    return records(handover.hand_over(office.register, office.folder / "hub.xml", **options).file)
