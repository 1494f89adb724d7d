import re
from pathlib import Path

import pytest
import typer

from cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


def leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_within_the_manual_leads_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8"))
    assert [link for link in links if not leads_somewhere(page, link)] == []


COMMANDS_PAGE = (ROOT / "docs" / "commands.md").read_text("utf-8")
GENERAL_FLAGS = {"--json", "--confirm-unlikely"}


def real_commands(group, prefix=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from real_commands(command, f"{prefix}{name} ")
        else:
            yield f"{prefix}{name}", command


PROGRAM = typer.main.get_command(main._application([]))
COMMANDS = dict(real_commands(PROGRAM))


def flags_in(text):
    return set(re.findall(r"--[a-z][a-z-]*", text)) - GENERAL_FLAGS


def flags_of(command):
    return flags_in(" ".join(flag for parameter in command.params for flag in parameter.opts))


def usages():
    """Each use in the table of commands: its command, its words, and what its row says of it."""
    table = COMMANDS_PAGE.partition("| Command | Does |\n|---|---|\n")[2].partition("\n\n")[0]
    for row in table.splitlines():
        uses, description = row.strip("| ").split(" | ", 1)
        for usage in re.findall(r"`([^`]+)`", uses):
            words = usage.split()
            yield " ".join(words[:2]) if " ".join(words[:2]) in COMMANDS else words[0], usage, description


def test_the_manual_has_every_command_and_no_other():
    assert {name for name, _usage, _description in usages()} == set(COMMANDS)
    assert flags_in(COMMANDS_PAGE.splitlines()[2]) == flags_of(PROGRAM)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_manual_gives_a_commands_flags_and_no_others(name):
    texts = [f"{usage} {description}" for command, usage, description in usages() if command == name]
    if name == "import":
        section = COMMANDS_PAGE.partition("## Flags of `import`")[2].partition("### Remembered")[0]
        texts += re.findall(r"^\| (.+?) \| ", section, re.MULTILINE)
    assert flags_in(" ".join(texts)) == flags_of(COMMANDS[name])


def test_the_manual_calls_nothing_optional_that_is_required():
    for name, usage, _description in usages():
        optional = " ".join(re.findall(r"\[(.*?)\]", usage))
        required = [parameter.opts[0] for parameter in COMMANDS[name].params if parameter.required]
        assert not flags_in(" ".join(required)) - (flags_in(usage) - flags_in(optional)), usage
        assert not re.search(r"\[[A-Z]", usage) or all(word.startswith("--") for word in required), usage


def test_the_manual_names_the_commands_without_json():
    sentence = re.search(r"nothing else; (.*?) lack it", COMMANDS_PAGE)[1]
    named = {*re.findall(r"`([^`]+)`", sentence), *(name for name in COMMANDS if name.startswith("server "))}
    lacking = {name for name, command in COMMANDS.items() if not any("--json" in flag.opts for flag in command.params)}
    assert named - {"server", "lock", "server lock"} == lacking
