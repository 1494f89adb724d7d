import pytest

from tests.services.demo import transcripts

ADVICE = "If the change is meant, run python -m tests.services.demo.transcripts and read the diff."


@pytest.mark.parametrize("transcribe", [transcripts.of_facts, transcripts.of_documents])
def test_the_demo_is_as_recorded(transcribe, tmp_path):
    for name, lines in transcribe(tmp_path).items():
        recorded = (transcripts.GOLDEN / f"{name}.txt").read_text("utf-8").splitlines()
        assert list(lines) == recorded, f"{name}.txt differs. {ADVICE}"
