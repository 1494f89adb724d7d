import subprocess
import sys
from types import SimpleNamespace

import grimp
from PySide6.QtWidgets import QWidget

from desktop.widgets.actions import CLERKS, Action, Controls
from desktop.widgets.basics import row
from models.roles import Role

CARE = SimpleNamespace(can=lambda role: role == Role.CARE)


def test_an_action_is_hidden_from_other_roles_and_greyed_out_or_hidden_where_it_does_not_apply():
    done = []
    actions = (
        Action("always", done.append, CLERKS),
        Action("greys", done.append, applies=lambda number: number > 1),
        Action("hides", done.append, applies=lambda number: number > 1, hides=True),
        Action("another's", done.append, Role.MANAGER),
    )
    controls, pane = Controls(CARE), QWidget()
    buttons, menu = controls.buttons(*actions), controls.menu("More", *actions)
    pane.setLayout(row(*buttons, menu))
    for subject, expected in (
        (None, {"always": False, "greys": False}),
        (1, {"always": True, "greys": False}),
        (2, {"always": True, "greys": True, "hides": True}),
    ):
        controls.present(subject)
        assert {button.text(): button.isEnabled() for button in buttons if not button.isHidden()} == expected
        assert {entry.text(): entry.isEnabled() for entry in menu.menu().actions() if entry.isVisible()} == expected
        controls.run(*actions[1:])
    controls.run(actions[-1])
    assert done == [2]


def test_the_windows_modules_import_each_other_in_no_circle():
    graph = grimp.build_graph("desktop", "presentation", cache_dir=None)
    imports = [(module, used) for module in graph.modules for used in graph.find_modules_directly_imported_by(module)]
    assert [(module, used) for module, used in imports if graph.chain_exists(used, module)] == []


def test_the_window_starts_without_the_slowest_libraries():
    script = "import sys, desktop.application, desktop.dashboard.screen; print({'numpy', 'reportlab'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", script], encoding="utf-8").strip() == "set()"
