"""How many small faults do the tests catch? python -m scripts.mutation [--seed N] [--count 100] [PACKAGE…]

Needs the extras `test` and `mutation`, and Linux or macOS. Each mutant is tried in a temporary copy of the project,
without PostgreSQL. Mutants that change nothing count as survivors. The module is also the pytest plugin that times
the tests.
"""

import argparse
import ast
import difflib
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict, dataclass
from enum import StrEnum
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.provider import OperatorProvider
from coverage import CoverageData

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("services", "importers", "reports")
SURVIVORS = ROOT / "build" / "mutation-survivors.json"
TIMINGS = "timings.json"
WORKERS = 2
MOST_MEMORY = 4 * 2**30
OPERATORS = OperatorProvider()
PYTEST = (sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider")


class Outcome(StrEnum):
    CAUGHT = "caught"
    TIMED_OUT = "timed out"
    SURVIVED = "survived"


@dataclass(frozen=True)
class Mutant:
    path: str
    line: int
    operator: str
    occurrence: int

    def source(self, project: Path) -> str:
        original = (project / self.path).read_text("utf-8")
        return str(mutate_code(original, OPERATORS[self.operator](), self.occurrence))

    def diff(self, project: Path) -> str:
        original = (project / self.path).read_text("utf-8")
        lines = difflib.unified_diff(original.splitlines(), self.source(project).splitlines(), n=0, lineterm="")
        changed = (line for line in lines if not line.startswith(("---", "+++", "@@")))
        return "\n".join(f"{line[0]} {line[1:].strip()}" for line in changed)


class Timing(NamedTuple):
    seconds: float
    starts_process: bool


@dataclass(frozen=True)
class Baseline:
    """The tests that pass on the unchanged project, and the lines that each executes."""

    project: Path
    timings: dict[str, Timing]
    tests_by_line: dict[str, dict[int, set[str]]]
    """By file. An empty name stands for the time of importing."""


# The pytest plugin


@pytest.fixture(autouse=True)
def note_processes(request: pytest.FixtureRequest) -> Iterator[None]:
    with mock.patch.object(subprocess.Popen, "__init__", autospec=True, side_effect=subprocess.Popen.__init__) as start:
        yield
    request.node.user_properties.append(("starts_process", start.called))


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    items[:] = [item for item in items if "cluster" not in getattr(item, "fixturenames", ())]


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    stats = terminalreporter.stats
    passed = {report.nodeid for report in stats.get("passed", [])}
    passed -= {report.nodeid for report in stats.get("error", [])}
    seconds: dict[str, float] = defaultdict(float)
    starting = set()
    for report in (*stats.get("passed", []), *stats.get("", [])):  # Set-up and tear-down have no category.
        seconds[report.nodeid] += report.duration
        if ("starts_process", True) in report.user_properties:
            starting.add(report.nodeid)
    timings = {test: Timing(seconds[test], test in starting) for test in passed}
    Path(TIMINGS).write_text(json.dumps(timings), "utf-8")


# Choosing mutants


def annotation_spans(source: str) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    """The first and last line and column of each annotation. `ast` counts columns in bytes, cosmic-ray in letters."""
    lines = source.encode().splitlines()

    def position(line: int, byte: int) -> tuple[int, int]:
        return line, len(lines[line - 1][:byte].decode())

    for node in ast.walk(ast.parse(source)):
        if annotation := getattr(node, "annotation", None) or getattr(node, "returns", None):
            yield (
                position(annotation.lineno, annotation.col_offset),
                position(annotation.end_lineno, annotation.end_col_offset),
            )


@cache
def mutants_of(project: Path, path: str) -> list[Mutant]:
    source = (project / path).read_text("utf-8")
    nodes = list(ast_nodes(get_ast(source)))
    annotations = list(annotation_spans(source))
    mutants = []
    for name in sorted(OPERATORS):
        if OPERATORS[name].arguments():  # These need a list of variables to work on.
            continue
        operator = OPERATORS[name]()
        starts = (start for node in nodes for start, _end in operator.mutation_positions(node))
        for occurrence, start in enumerate(starts):
            if not any(first <= start < last for first, last in annotations):
                line, _column = start
                mutants.append(Mutant(path, line, name, occurrence))
    return mutants


def compiles(mutant: Mutant, project: Path) -> bool:
    try:
        ast.parse(mutant.source(project))
    except SyntaxError:
        return False
    return True


def sample(project: Path, packages: Sequence[str], count: int, seed: int) -> list[Mutant]:
    """A mutant that is not Python at all would be caught for nothing, so another is drawn."""
    files = sorted(file for package in packages for file in (project / package).rglob("*.py"))
    mutants = [mutant for file in files for mutant in mutants_of(project, file.relative_to(project).as_posix())]
    print(f"Drawing from {len(mutants)} mutants with seed {seed}.", flush=True)
    random.Random(seed).shuffle(mutants)
    drawn: list[Mutant] = []
    while mutants and len(drawn) < count:
        if compiles(mutant := mutants.pop(), project):
            drawn.append(mutant)
    return drawn


def earlier_survivors(project: Path, record: Path) -> list[Mutant]:
    """They are found by their diffs, since their lines may have moved."""
    mutants = []
    for saved in json.loads(record.read_text("utf-8")):
        diff = saved.pop("diff")
        old = Mutant(**saved)
        candidates = mutants_of(project, old.path) if (project / old.path).exists() else []
        distances = {
            candidate: abs(candidate.line - old.line) for candidate in candidates if candidate.operator == old.operator
        }
        nearest = sorted(distances, key=distances.__getitem__)
        if mutant := next((candidate for candidate in nearest if candidate.diff(project) == diff), None):
            mutants.append(mutant)
        else:
            print(f"No longer in the source: {old.path}:{old.line}")
    return mutants


# Choosing tests


def statement_lines(tree: ast.Module, line: int) -> range:
    """The innermost statement at this line, without its body: coverage does not see every line of a long one."""
    around = [node for node in ast.walk(tree) if isinstance(node, ast.stmt) and line in lines_of(node)]
    if not around:
        return range(line, line + 1)
    statement = min(around, key=lambda node: len(lines_of(node)))
    body = getattr(statement, "body", None)
    if body and line < body[0].lineno:
        return range(statement.lineno, body[0].lineno)
    return lines_of(statement)


def lines_of(statement: ast.stmt) -> range:
    return range(statement.lineno, (statement.end_lineno or statement.lineno) + 1)


def runs_once(tree: ast.Module, line: int) -> bool:
    """Whether the line is outside any function or in a cached one, so that tests rely on it without executing it."""
    around = [
        test
        for test in ast.walk(tree)
        if isinstance(test, ast.FunctionDef) and line in lines_of(test) and line >= test.body[0].lineno
    ]
    decorators = (ast.unparse(decorator) for function in around for decorator in function.decorator_list)
    return not around or any("cache" in decorator for decorator in decorators)


def tests_in_folder(folder: Path, baseline: Baseline) -> set[str]:
    files = (by_line for path, by_line in baseline.tests_by_line.items() if Path(path).parent == folder)
    return {test for by_line in files for tests in by_line.values() for test in tests}


def tests_for(mutant: Mutant, baseline: Baseline) -> list[str]:
    """The tests that could notice the mutant, quickest first."""
    tree = ast.parse((baseline.project / mutant.path).read_bytes())
    by_line = baseline.tests_by_line.get(mutant.path, {})
    tests = {test for line in statement_lines(tree, mutant.line) for test in by_line.get(line, ())}
    if "" in tests or runs_once(tree, mutant.line):
        # No test executes a file of constants alone.
        tests = {test for covering in by_line.values() for test in covering if test} or set(baseline.timings)
    # Coverage does not follow a test into another process, so those that start one from nearby are added.
    starting = {test for test, timing in baseline.timings.items() if timing.starts_process}
    if tests:
        starting &= tests_in_folder(Path(mutant.path).parent, baseline)
    tests |= starting
    return sorted(tests & baseline.timings.keys(), key=lambda test: (baseline.timings[test].seconds, test))


# Running them


def copy_checkout(project: Path) -> None:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(command, cwd=ROOT, encoding="utf-8").split("\0"):
        if (ROOT / name).is_file():
            (project / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, project / name)


def environment(project: Path) -> dict[str, str]:
    """PYTHONPATH comes before an editable install, in subprocesses too."""
    variables = {**os.environ, "PYTHONPATH": str(project)}
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    return variables


def require_own_imports(project: Path, packages: Sequence[str]) -> None:
    for package in packages:
        command = [sys.executable, "-c", f"import {package}; print({package}.__file__)"]
        origin = subprocess.check_output(
            command, cwd=project.parent, env=environment(project), encoding="utf-8"
        ).strip()
        if not Path(origin).is_relative_to(project):
            sys.exit(f"{package} is imported from {origin}, not from the copy.")


def measure(project: Path, packages: Sequence[str], test_paths: Sequence[str]) -> Baseline:
    command = [*PYTEST, "-p", "scripts.mutation", "-n", str(WORKERS), "-k", "not postgres", "--tb=no", *test_paths]
    command += ["--cov-context=test", "--cov-report=", *(f"--cov={project / package}" for package in packages)]
    ran = subprocess.run(command, cwd=project, env=environment(project), capture_output=True, encoding="utf-8")
    if ran.returncode not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        sys.exit(f"The unchanged project cannot be tested:\n{ran.stdout}{ran.stderr}")
    for line in ran.stdout.splitlines():
        if line.startswith(("FAILED", "ERROR")):
            print(f"Left out, as it fails without a mutant: {line}")
    timings = {test: Timing(*timing) for test, timing in json.loads((project / TIMINGS).read_bytes()).items()}
    data = CoverageData(str(project / ".coverage"))
    data.read()
    tests_by_line = {
        Path(file).relative_to(project).as_posix(): {
            line: {context.rpartition("|")[0] for context in contexts}  # A context is "test|phase".
            for line, contexts in data.contexts_by_lineno(file).items()
        }
        for file in data.measured_files()
    }
    return Baseline(project, timings, tests_by_line)


def run_tests(project: Path, tests: Sequence[str], timeout: float, *options: str) -> Outcome:
    (project / "chosen.txt").write_text("\n".join(tests), "utf-8")
    with subprocess.Popen(
        [*PYTEST, "--exitfirst", "--tb=no", f"--basetemp={project.parent / 'tmp'}", *options, "@chosen.txt"],
        cwd=project,
        env=environment(project),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as process:
        try:
            if sys.platform == "linux":  # A mutant can turn a product into a power.
                resource.prlimit(process.pid, resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
            return Outcome.CAUGHT if process.wait(timeout) else Outcome.SURVIVED
        except subprocess.TimeoutExpired:
            return Outcome.TIMED_OUT
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def require_stable_names(baseline: Baseline) -> None:
    """A test that cannot be found again by its name would seem to catch every mutant."""
    tests = sorted(baseline.timings)
    if not tests or run_tests(baseline.project, tests, 300, "--collect-only") != Outcome.SURVIVED:
        sys.exit("No test passes, or the tests' names change between runs.")


def try_mutant(baseline: Baseline, mutant: Mutant) -> Outcome:
    tests = tests_for(mutant, baseline)
    if not tests:
        return Outcome.SURVIVED
    with tempfile.TemporaryDirectory(prefix="mutant-") as folder:
        project = Path(folder).resolve() / "project"
        shutil.copytree(baseline.project, project, ignore=shutil.ignore_patterns(".coverage"))
        file = project / mutant.path
        file.write_text(mutant.source(baseline.project), "utf-8")
        for compiled in file.parent.glob(f"__pycache__/{file.stem}.*"):  # It is checked by size and whole seconds only.
            compiled.unlink()
        return run_tests(project, tests, timeout=30 + 2 * sum(baseline.timings[test].seconds for test in tests))


def try_all(baseline: Baseline, mutants: Sequence[Mutant]) -> list[dict[str, object]]:
    """Print each survivor as it is found, and give their records."""
    survivors: list[dict[str, object]] = []
    timed_out = 0
    with ThreadPoolExecutor(WORKERS) as pool:
        for mutant, outcome in zip(mutants, pool.map(partial(try_mutant, baseline), mutants), strict=True):
            if outcome == Outcome.TIMED_OUT:
                timed_out += 1
                print(f"\nTimed out, which counts as caught: {mutant.path}:{mutant.line}", flush=True)
            elif outcome == Outcome.SURVIVED:
                diff = mutant.diff(baseline.project)
                survivors.append({**asdict(mutant), "diff": diff})
                print(f"\n{mutant.path}:{mutant.line}\n{diff}", flush=True)
    caught = len(mutants) - len(survivors)
    print(f"\nCaught {caught} of {len(mutants)} ({caught / len(mutants):.0%}), {timed_out} of them by the timeout.")
    return survivors


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m scripts.mutation", description="Try the tests on small faults.")
    parser.add_argument("packages", nargs="*", default=PACKAGES, metavar="PACKAGE", help="or a folder within one")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--tests", action="append", default=[], metavar="PATH", help="use only these tests")
    parser.add_argument("--survivors", action="store_true", help="try only the survivors of the previous run")
    parser.add_argument("--record", type=Path, default=SURVIVORS, metavar="FILE", help="where survivors are kept")
    arguments = parser.parse_args()
    if arguments.survivors and not arguments.record.is_file():
        parser.error(f"no previous run is recorded in {arguments.record}")
    for package in arguments.packages:
        if Path(package).is_absolute() or not (ROOT / package / "__init__.py").is_file():
            parser.error(f"{package} is not a package of this project")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory(prefix="mutation-") as folder:
        project = Path(folder).resolve() / "project"
        copy_checkout(project)
        if arguments.survivors:
            mutants = earlier_survivors(project, arguments.record)
        else:
            mutants = sample(project, arguments.packages, arguments.count, arguments.seed)
        if not mutants:
            print("There is no mutant to try.")
            return
        packages = sorted({Path(mutant.path).parts[0] for mutant in mutants})
        require_own_imports(project, packages)
        baseline = measure(project, packages, arguments.tests)
        require_stable_names(baseline)
        print(f"Trying {len(mutants)} mutants against {len(baseline.timings)} tests.", flush=True)
        survivors = try_all(baseline, mutants)
    arguments.record.parent.mkdir(parents=True, exist_ok=True)
    arguments.record.write_text(json.dumps(survivors, indent=1, ensure_ascii=False), "utf-8")


if __name__ == "__main__":
    main()
