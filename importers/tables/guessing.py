"""Which kind of file this is, by its columns."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from importers.containers import sheets
from importers.meters import columns, hour_columns, layouts, profiles
from importers.tables import answers, headers
from models.errors import Refusal, no_progress
from models.inputs.datasets import DATASETS
from models.inputs.file_questions import Options


class _Fit(NamedTuple):
    is_complete: bool
    matched_columns: int
    own_headers: int = 0
    """Columns headed just as the clean file heads them."""


def guess_dataset(path: Path, options: Options, saved: Mapping[str, str]) -> str | None:
    """The dataset whose columns the file has, if one fits best."""
    with suppress(Refusal), sheets.naming(path):
        if sheets.container(path) == "xml":
            return "consumption"
        fits = dict.fromkeys(DATASETS, _Fit(is_complete=False, matched_columns=0))
        for sheet in sheets.sheets(path, options, no_progress):
            if layouts.recognise(sheet):
                return "consumption"
            if hour_columns.header_index(sheet) is not None:
                return "profiles" if profiles.is_profiles(sheet, path) else "consumption"
            for name, dataset in DATASETS.items():
                if header := headers.find(
                    dataset, sheet, answers.with_saved(dataset, sheet, options, saved)[0].mapping
                ):
                    if name == "consumption":
                        header = columns.telling(header, sheet)
                    missing = headers.missing_fields(dataset, header, has_ppe=name == "consumption")
                    own = sum(dataset.by_name[each].header == header.titles[at] for each, at in header.columns.items())
                    fit = _Fit(is_complete=not missing, matched_columns=len(header.columns), own_headers=own)
                    fits[name] = max(fits[name], fit)
            if max(fits.values()).is_complete:
                break
        top = max(fits.values())
        if top.matched_columns <= 1:
            return None
        if (named := fits.get(path.stem.lower())) and named._replace(own_headers=top.own_headers) == top:
            return path.stem.lower()
        best = [name for name, fit in fits.items() if fit == top]
        return best[0] if len(best) == 1 else None
    return None
