"""What an administrator is told before and after anonymising."""

from collections.abc import Sequence

from models.results.privacy import Anonymised, Prospect
from resources.i18n import _, n_


def _kept(numbers: Sequence[str]) -> list[str]:
    text = _(
        "These letters also cover other customers, and stay whole until those are anonymised too: {numbers}.",
        numbers=", ".join(numbers),
    )
    return [text] if numbers else []


def backups(folders: Sequence[str], on_server: bool) -> str:
    text = _(
        "Backups made until now still hold the data, those in {path} too, and so do files saved and e-mail sent. "
        "Restoring a backup into this register does not bring the data back; restoring it into a new register, or "
        "over a damaged one, does.",
        path=", ".join(folders),
    )
    if on_server:
        text += " " + _("The server's own files, logs and backups may hold it until they are overwritten.")
    return text


def what_goes(found: Prospect) -> list[str]:
    goes = _(
        "This cannot be undone. {customer} loses their name, addresses, NIP, contacts, notes, reasons, "
        "{scans}, {letters} and {calls}, in the history too. The PPE, dates, numbers, amounts and indices "
        "stay.",
        customer=found.contract.customer,
        scans=n_("{count} scan", "{count} scans", found.scans),
        letters=n_("the PDF of {count} letter", "the PDFs of {count} letters", found.letters),
        calls=n_("the details of {count} call", "the details of {count} calls", found.calls),
    )
    return [goes, *_kept(found.kept_letters)]


def outcome(done: Anonymised) -> list[str]:
    texts = [_("Anonymised. The customer is now “{name}”.", name=done.name), *_kept(done.kept_letters)]
    if done.quoting_letters:
        texts.append(
            _(
                "These documents were issued to others and stay as they were sent, so their PDFs may still mention the "
                "customer: {numbers}.",
                numbers=", ".join(done.quoting_letters),
            )
        )
    if not done.compacted:
        texts.append(
            _(
                "The database was busy or short of room, so its unused space may still hold the data. Close other "
                "windows and anonymise this customer again."
            )
        )
    return texts
