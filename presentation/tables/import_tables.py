"""Past imports, and an import's problems."""

from collections.abc import Iterable, Sequence

from models.errors import Problem
from models.inputs.datasets import DATASETS
from models.results.history import Batch
from presentation import formats
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import _, n_


def imports(batches: Iterable[Batch]) -> Listing:
    columns: list[Column[Batch]] = [
        Column(_("Number"), lambda batch: batch.id, "integer"),
        Column(_("When"), lambda batch: formats.to_second(batch.at), "time"),
        Column(_("Who"), lambda batch: batch.who),
        Column(_("File"), lambda batch: batch.files),
        Column(_("Added"), lambda batch: batch.added, "integer"),
        Column(_("Replaced"), lambda batch: batch.replaced, "integer"),
        Column(_("State"), lambda batch: _("undone") if batch.undone else ""),
        Column(_("Kind"), lambda batch: ", ".join(_(DATASETS[name].label) for name in batch.datasets)),
    ]
    return Listing.of(_("Imports"), columns, batches, tone=lambda batch: Tone.MUTED if batch.undone else Tone.PLAIN)


def problems(refused: Sequence[Problem], notes: Sequence[Problem] = (), with_cells: bool = False) -> Listing:
    """With `with_cells`, each problem is followed by its row as the file has it."""
    width = max((len(problem.cells) for problem in refused), default=0) if with_cells else 0

    def cell_at(at: int) -> Column[Problem]:
        return Column(str(at + 1), lambda problem: problem.cells[at] if at < len(problem.cells) else "")

    def listed(items: Sequence[Problem], prefix: str, tone: Tone) -> Listing:
        columns: list[Column[Problem]] = [
            Column(_("File"), lambda problem: problem.file),
            Column(_("Row"), lambda problem: problem.row, "integer"),
            Column(_("Column"), lambda problem: problem.column),
            Column(_("Value"), lambda problem: problem.value),
            Column(_("Problem"), lambda problem: prefix + problem.message),
            *map(cell_at, range(width)),
        ]
        return Listing.of(_("Problems"), columns, items, tone=lambda _problem: tone)

    return listed(refused, "", Tone.BAD).followed_by(listed(notes, f"{_('Note')}: ", Tone.PLAIN).rows)


def findings(problems: int, notes: int) -> str:
    """The caption of the tab that lists them."""
    counted = (
        problems and n_("{count} problem", "{count} problems", problems),
        notes and n_("{count} note", "{count} notes", notes),
    )
    return ", ".join(each for each in counted if each) or _("Problems")
