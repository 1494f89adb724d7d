import email
import email.policy
import io
import re

from pypdf import PdfReader

from models.rules.records import Scope
from services.documents import archive, issuing
from services.documents.types import notice
from services.recording import points
from services.register import settings
from tests.helpers import FIRM, HOME, pdf_text, refused
from tests.services.helpers import claim, issue, many_due, text_of


def test_users_text_stays_text_in_pdf_mail_and_file_names(office):
    name = '=CON: <img src="/etc/hostname"/> &amp; {numer} =?utf-8?q?x?= ../' + "Ż" * 60
    original = points.form_values(office.register, 3)
    office.load(
        "points",
        f'PPE\tOdbiorca\tNapięcie\tGrupa\tE-mail\n{FIRM}\t{name}\tSN\tIII\t"a@b.example\nBcc: c@d.example"',
        replace="nazwa",
    )
    settings.save(office.register, {"grant.opening": "Dla {odbiorca}!"}, settings.defaults())
    office.outage(FIRM)
    (letter,) = issue(office)
    assert f"Dla{name}!".replace(" ", "") in text_of(office, letter).replace(" ", "") and original["customer"] != name
    (path,) = archive.save_drafts(office.register, [letter.id], office.folder / "mail")
    message = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
    assert path.parent == office.folder / "mail" and not set(path.name) & set('<>:"/\\|?*')
    assert message["Bcc"] is None and message["To"] is None
    assert next(message.iter_attachments()).get_content() == archive.pdf(office.register, [letter.id])


def test_a_draft_goes_from_the_operator_to_the_customer_in_polish(local):
    operator = "Nazwa;Adres;Kod pocztowy;Miejscowość;E-mail\nSieć S.A.;a;b;c;biuro@osd.example"
    local.load("operator", operator, replace="adres")
    local.outage(HOME)
    claim(local)
    (path,) = archive.save_drafts(local.register, [issue(local)[0].id], local.folder)
    message = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
    assert [message[name] for name in ("From", "To", "X-Unsent")] == ["biuro@osd.example", "zolty@poczta.example", "1"]
    assert message["Subject"] == f"Udzielenie bonifikaty – pismo BON/2025/00001, PPE {HOME}"
    assert message.get_body().get_content().splitlines()[-1] == "Sieć S.A."
    assert next(message.iter_attachments()).get_filename() == "BON-2025-00001.pdf"


def test_several_letters_are_one_file_named_after_the_first(local):
    many_due(local, 4)
    ids = [each.id for each in issue(local)]
    assert archive.suggested_name(local.register, ids[:1]) == "BON-2025-00001 F0.pdf"
    assert archive.suggested_name(local.register, ids) == "BON-2025-00001 +3.pdf"
    assert re.findall(r"Nasz znak: BON/2025/0000(\d)", pdf_text(archive.pdf(local.register, ids[1:3]))) == ["2", "3"]
    assert "no such letter" in str(refused(archive.pdf, local.register, [9]))


def test_for_printing_on_both_sides_blank_pages_are_added_only_when_asked(local):
    outage = local.outage(Scope(line="L1"), "2025-07-10 08:00", "2025-07-10 12:00", True)
    ids = [each.id for each in issuing.issue(local.register, notice.plan(outage.id, notice.Audience.ALL))]
    files = archive.pdf(local.register, ids), archive.pdf(local.register, ids, duplex=True)
    assert [len(PdfReader(io.BytesIO(each)).pages) for each in files] == [3, 6]
