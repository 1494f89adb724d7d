from services.transfer.imports import run
from tests.helpers import refused


def test_a_folder_stands_for_its_tables_without_hidden_and_lock_files(tmp_path):
    assert "no files" in str(refused(run.expand, [tmp_path]))
    for name in ("b.XLSX", "a.csv", "~$b.xlsx", ".a.csv", "notes.pdf"):
        (tmp_path / name).touch()
    assert [each.name for each in run.expand([tmp_path])] == ["a.csv", "b.XLSX"]


def test_a_folder_of_kinds_gives_one_file_for_each(local):
    for name in ("points.xlsx", "Points.csv", "prices.ods", "outages.txt"):
        local.file("", name)
    found = {kind: [each.name for each in paths] for kind, paths in run.in_folder(local.folder).items()}
    assert found == {"points": ["Points.csv"], "prices": ["prices.ods"]}
    assert run.guess_dataset(local.register, [local.folder]) == "all"
