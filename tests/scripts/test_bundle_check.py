import subprocess
import sys

import pytest

import bonifikata
from scripts import bundle_check


class InProcess(bundle_check.Trial):
    def attempt(self, *words):
        return subprocess.CompletedProcess(words, bonifikata.main(words), "", "")


def test_the_trials_files_and_commands_suit_the_program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trial = InProcess([], tmp_path)
    bundle_check.workbooks(trial)
    bundle_check.hub_message(trial)
    bundle_check.public_page(trial)
    assert ">15.00<" in (tmp_path / "message.xml").read_text(encoding="utf-8")  # 6 h × 1 kW × 5 × 500 zł/MWh


@pytest.mark.parametrize("code", ["pass", "import sys; sys.exit('No module')"])
@pytest.mark.parametrize("step", [bundle_check.window, bundle_check.demo, bundle_check.postgres_driver])
def test_a_program_that_fails_or_does_nothing_stops_the_build(step, code, tmp_path):
    with pytest.raises(SystemExit, match=r"lacks a part|failed at: demo|did not connect") as stopped:
        step(bundle_check.Trial([sys.executable, "-c", code], tmp_path))
    assert ("No module" in str(stopped.value)) == (code != "pass")


def test_the_trial_never_reaches_the_builders_own_register(tmp_path, monkeypatch):
    monkeypatch.setenv("BONIFIKATA_DB", "real.sqlite")
    code = "import os; print(os.getenv('BONIFIKATA_DB'), os.path.samefile(os.environ['BONIFIKATA_HOME'], 'home'))"
    (folder := tmp_path / "trial" / "home").mkdir(parents=True)
    assert bundle_check.Trial([sys.executable, "-c", code], folder.parent).attempt().stdout.split() == ["None", "True"]
