import pytest

from models.results.summary import Selection
from services import files
from services.administration import backups
from services.yearly import publishing, summary
from tests.helpers import refused


@pytest.mark.parametrize(
    ("text", "name"), [("NUL", "_NUL.pdf"), ("a/b. ", "a-b.pdf"), ("..", "_.pdf"), ("com1.x", "_com1.x.pdf")]
)
def test_file_names_are_safe_on_windows(text, name):
    assert files.safe_name(text, ".pdf") == name


@pytest.mark.parametrize("trouble", ["read-only", "open"])
def test_a_file_that_cannot_be_replaced_stays_whole(local, trouble):
    path = local.file("old", "report.xlsx")
    path.chmod(0o444) if trouble == "read-only" else local.file("", "~$report.xlsx")
    assert "report.xlsx" in str(
        refused(publishing.export, local.register, summary.summary(local.register, Selection(2025)), path)
    )
    assert path.read_text("utf-8") == "old" and not list(local.folder.glob("*.part"))


def test_a_long_name_is_cut_between_letters():
    assert files.safe_name("a" + "ż" * 60, ".pdf") == "a" + "ż" * 44 + ".pdf"
    assert files.safe_name("a" * 100, "") == "a" * 90


def test_a_register_is_not_overwritten_by_a_report(local):
    path = backups.backup(local.register, local.folder / "copy.xlsx")
    assert "it is a database" in str(refused(files.write, path, b"new"))
    assert files.write(local.file("Zwykły plik", "old.xlsx"), b"new").read_bytes() == b"new"


def test_a_folder_is_made_with_its_parents_unless_a_file_is_in_the_way(local):
    assert files.folder(local.folder / "a" / "b").is_dir()
    assert "taken" in str(refused(files.folder, local.file("", "taken")))
