"""Files that are not tables, told by their content so that a refusal can say what they are."""

import re
from collections.abc import Collection

from importers.cells.cell import Unreadable
from resources.i18n import N_, _

_MESSAGES = {
    "json": N_("This is a JSON file, not a table. Export the data as CSV or XLSX."),
    "pdf": N_("This is a PDF file, not a table. Ask for the same data as CSV or XLSX."),
    "picture": N_("This is a picture, not a table. Ask for the same data as CSV or XLSX."),
    "archive": N_("This is an archive (ZIP or the like), not a table. Unpack it and import the files that it holds."),
    "document": N_("This is a Word file or another document, not a table. Copy its table into a spreadsheet."),
    "numbers": N_("This is an Apple Numbers file. Export it from Numbers as XLSX or CSV."),
    "mail": N_("This is a saved e-mail or web page, not a table. Import its attachment, or save its table as XLSX."),
    "database": N_("This is a database, not a table. Export the data as CSV or XLSX."),
    "html": N_("This is an HTML page, not a table. Open it in a spreadsheet and save it as XLSX or CSV."),
    "xml": N_("This is an XML or HTML file, not a table. Open it in a spreadsheet and save it as XLSX or CSV."),
    "binary": N_("This is not a table. Use CSV, TSV, XLSX, XLS or ODS."),
}
_SIGNATURES = {
    "pdf": rb"%PDF",
    "picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|....ftyp(heic|avif)",
    "archive": rb"\x1f\x8b|Rar!|7z\xbc|BZh\d1AY|\xfd7zXZ|PK\x05\x06|.{257}ustar",
    "document": rb"\{\\rtf",
    "database": rb"SQLite format|....Standard (Jet|ACE) DB|PGDMP",
    "binary": rb"\x7fELF|MZ\x90\0",
}
_TEXTS = {
    "json": rb'\{\s*("[^"]*"\s*:|\}\s*$)|\[\s*(\{\s*["}]|\[\s*["\d]|\]\s*$|("[^"]*"|-?[\d.]+)\s*,\s*["\d-])',
    "mail": rb"(?i)(MIME-Version|Return-Path|Delivered-To): |Received: from ",
    "html": rb"(?is)(<\?xml[^>]*>\s*|<!--.*?-->\s*)?<(!doctype html|html|head|body|meta|table|style)\b",
}
_STREAMS = {"WordDocument": "document", "PowerPoint Document": "document", "__substg1.0_": "mail"}


def refusal(kind: str) -> Unreadable:
    return Unreadable(_(_MESSAGES[kind]))


def of_head(head: bytes, text: bytes) -> str:
    """By a file's first bytes. `text` is the same without a byte order mark, zeros and leading space."""
    for patterns, start in ((_SIGNATURES, head), (_TEXTS, text)):
        for kind, pattern in patterns.items():
            if re.match(pattern, start, re.DOTALL):
                return kind
    return ""


def of_archive(names: Collection[str], media_type: bytes) -> str:
    """Empty for a workbook. `media_type` is what an OpenDocument file says it is."""
    if any(name.lower().startswith("xl/") for name in names) or b"spreadsheet" in media_type:
        return ""
    if b"opendocument" in media_type or any(name.startswith(("word/", "ppt/")) for name in names):
        return "document"
    if "Index/Document.iwa" in names:
        return "numbers"
    return "" if "content.xml" in names else "archive"


def of_compound_file(content: bytes) -> str:
    """For a file of old Office that has no workbook in it."""
    return next((kind for stream, kind in _STREAMS.items() if stream.encode("utf-16-le") in content), "")
