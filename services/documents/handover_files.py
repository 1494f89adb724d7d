"""The files of recorded hand-overs."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from models.errors import Problem, Refusal
from models.results.handovers import BillingItem, Handed
from models.store.database import Connection
from reports import billing_file, csire_message
from services import files
from services.documents import hub_messages
from services.documents.hub_schemas import Schemas

HUB = ".xml"
SUFFIXES = (".xlsx", ".csv", HUB)


def name_for(number: int, seller: str, suffix: str) -> str:
    """The number tells apart sellers whose names a file system would not."""
    return files.safe_name(f"bonifikaty {number} {seller or 'bez sprzedawcy'}", suffix)


def _part_path(path: Path, part: int) -> Path:
    return path if part == 1 else path.with_stem(f"{path.stem}-{part}")


class Writer:
    """Make it before the transaction, since reading the schemas takes a while."""

    def __init__(self, suffix: str, schemas: Path | None) -> None:
        self._suffix = files.format_of(Path(f"_{suffix}"), *SUFFIXES)
        self._schemas = Schemas(schemas) if schemas and self._suffix == HUB else None

    def _messages(self, connection: Connection, numbers: Sequence[int]) -> dict[int, list[bytes]]:
        found: dict[int, list[bytes]] = {}
        problems: list[Problem] = []
        for number, messages in hub_messages.of_handovers(connection, numbers).items():
            found[number] = [csire_message.as_xml(each) for each in messages]
            if self._schemas:
                for message, xml in zip(messages, found[number], strict=True):
                    problems += self._schemas.problems(message, xml)
        if problems:
            raise Refusal(list(dict.fromkeys(problems)))
        return found

    def write(
        self,
        connection: Connection,
        stage: files.Staging,
        items: Mapping[int, Sequence[BillingItem]],
        paths: Mapping[int, Path],
    ) -> list[Handed]:
        """Both mappings are by the hand-over's number."""
        if self._suffix == HUB:
            contents = self._messages(connection, list(items))
        else:
            render = billing_file.as_csv if self._suffix == ".csv" else billing_file.as_xlsx
            contents = {number: [render(own)] for number, own in items.items()}
        handed = []
        for number, parts in contents.items():
            written = {_part_path(paths[number], part): data for part, data in enumerate(parts, 1)}
            for path, data in written.items():
                stage(path).write_bytes(data)
            handed.append(Handed(number, items[number], list(written)))
        return handed
