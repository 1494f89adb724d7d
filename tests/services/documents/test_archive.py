import email
import email.policy

from services.documents import archive
from services.recording import points
from services.register import settings
from tests.helpers import FIRM
from tests.services.helpers import issue, text_of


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
