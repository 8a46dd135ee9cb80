"""`make test-long` in several sittings, on a small project in which each test notes that it ran."""

import sys

import pytest

from tests import long_run
from tests.support import ROOT, run

TESTS = """
import os, pathlib, signal, pytest

pytestmark = pytest.mark.scaled

@pytest.fixture(autouse=True)
def mishaps(request):
    name = request.node.name.removeprefix("test_")
    with open("ran", "a") as ran:
        ran.write(name)
    mishap = os.environ.get(name)
    if mishap in ("SIGTERM", "SIGKILL"):
        os.kill(os.getpid(), getattr(signal, mishap))
    if mishap == "edit":
        pathlib.Path("tests/data").write_text("new")
    yield
    assert mishap != "teardown"

def test_a():
    print("7 distinct problems")

def test_b():
    assert os.environ.get("b") != "fail"

def test_c():
    pass
"""


@pytest.fixture
def project(tmp_path):
    (tmp_path / "tests").mkdir()
    (tmp_path / "tests" / "test_it.py").write_text(TESTS)
    (tmp_path / "pyproject.toml").write_text("[tool.pytest.ini_options]\nmarkers = ['scaled']")
    return tmp_path


def sitting(project, *words, **mishaps):
    """Which tests ran, in their order, and the report."""
    (project / "ran").write_text("")
    quick = {"PYTHONPATH": str(ROOT / "tests"), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = sys.executable, "-m", "pytest", "-q", "-p", "long_run", *words
    done = run(*command, cwd=project, **quick, **mishaps)
    return (project / "ran").read_text(), done.stdout


def test_a_run_that_is_stopped_goes_on_and_reports_all_its_sittings(project):
    assert sitting(project, b="SIGKILL")[0] == "ab"
    with (project / long_run.JOURNAL).open("a") as journal:
        journal.write('\n{"code": "')

    ran, report = sitting(project, c="SIGTERM")
    assert ran == "bc"
    assert "0 failed, 1 not run\nINCOMPLETE" in report

    ran, report = sitting(project, "-p", "xdist", "-n", "2")
    assert ran == "c"
    assert "s)\n    7 distinct problems\n3 of 3 tests passed" in report
    assert "\nCOMPLETE\n1 passed, 2 passed earlier" in report


def test_failures_run_again_and_are_not_forgotten(project):
    assert "2 failed, 0 not run\nINCOMPLETE" in sitting(project, b="fail", c="teardown")[1]
    ran, report = sitting(project, "-k", "test_b")
    assert ran == "b"
    assert "passed only after it had failed: tests/test_it.py::test_b\n" in report
    assert "\nfailed: tests/test_it.py::test_c\n" in report
    assert "1 failed, 0 not run\nINCOMPLETE" in report


def test_other_code_starts_afresh_with_the_longest_tests(project):
    ran, report = sitting(project, b="edit")
    assert ran == "ab"
    assert "the code changed during the run" in report
    assert "1 of 3 tests passed" in report
    with (project / long_run.JOURNAL).open("a") as journal:
        journal.write(
            '\n{"code": "", "test": "tests/test_it.py::test_c", "passed": true, "seconds": 99}'
        )
    assert sitting(project)[0] == "cab"


@pytest.mark.parametrize(
    ("path", "matters"),
    [
        ("reference/xorunify/new.py", True),
        ("tests/test_it.py", True),
        ("docs/examples/paper.xu", True),
        ("pyproject.toml", True),
        ("docs/internals/evidence.md", False),
        ("docs/internals/benchmarks.png", False),
        ("tests/__pycache__/test_it.pyc", False),
    ],
)
def test_which_files_count_as_code(project, path, matters):
    before = long_run._digest(project)
    (project / path).parent.mkdir(parents=True, exist_ok=True)
    (project / path).write_text("new")
    assert (long_run._digest(project) != before) == matters


@pytest.mark.parametrize(("package", "matters"), [("sortedcontainers", True), ("atheris", False)])
def test_which_packages_count(project, monkeypatch, package, matters):
    monkeypatch.setattr(long_run, "_versions", long_run._versions.__wrapped__)
    before = long_run._digest(project)
    (folder := project / f"{package}-99.dist-info").mkdir()
    (folder / "METADATA").write_text(f"Name: {package}\nVersion: 99\n")
    monkeypatch.syspath_prepend(project)
    assert (long_run._digest(project) != before) == matters
