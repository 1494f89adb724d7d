import pytest

from models.results.summary import Selection
from services import files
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
    assert path.read_text() == "old" and not list(local.folder.glob("*.part"))
