"""The manual and the examples say what the product does."""

import doctest
import os
import re
import shutil
import sys

import pytest

import xorunify
import xorunify_props
from tests import clocks
from tests.manual import BLOCK, COMMAND, blocks, conform_step, require_printed, shell
from tests.support import EXAMPLES, ROOT, run
from xorunify.cli.main import xorunify as command_line
from xorunify_props.conform.main import conform

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
INTERNALS = ROOT / "docs" / "internals"
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)
HAS_NODE = shutil.which("node") is not None


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


@pages_with("console")
def test_commands_print_what_is_shown(page, folder):
    for command, shown in COMMAND.findall("".join(blocks(page, "console"))):
        # tests/formal runs those that need the verified checker.
        if (HAS_NODE or " node " not in command) and "xorunify-verified" not in command:
            require_printed(command, shown, folder)


@pages_with("pycon")
def test_snippets_give_what_is_shown(page, folder, monkeypatch):
    clocks.stop_for_the_judge(monkeypatch.setattr)
    text = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed


def test_snippets_pass_mypy(tmp_path):
    for page in PAGES:
        examples = doctest.DocTestParser().get_examples("\n".join(blocks(page, "pycon")))
        module = tmp_path / f"page_{PAGES.index(page)}_{page.stem.replace('-', '_')}.py"
        module.write_text("".join(example.source for example in examples), "utf-8")
    roots = os.pathsep.join(str(ROOT / root) for root in ("normalize", "reference", "props"))
    words = sys.executable, "-m", "mypy", "--strict", "--pretty", *sorted(tmp_path.glob("*.py"))
    done = run(*words, cwd=ROOT, MYPYPATH=roots)  # In the root, it finds the project's cache.
    assert done.returncode == 0, done.stdout


def test_no_block_escapes_these_tests():
    assert {kind for kind, _ in BLOCK.findall(MANUAL)} == {"console", "pycon", "sh"}
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    assert set(re.findall(r"(?:^|`)make ([\w-]+)", MANUAL, re.MULTILINE)) == set(targets)


def test_all_that_is_public_is_described():
    commands = [*command_line.commands.values(), conform]
    options = {o for c in commands for p in c.params for o in p.opts if o.startswith("-")}
    for name in *xorunify.__all__, *xorunify_props.__all__, *options - {"--version"}:
        assert re.search(rf"(?:`|import .*){re.escape(name)}\b", MANUAL), name


@pytest.mark.parametrize("page", PAGES, ids=[page.name for page in PAGES])
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [title.lower().replace(" ", "-") for title in titles]


def test_each_page_is_listed_in_its_index():
    for index, folder in (ROOT / "README.md", "docs"), (INTERNALS / "README.md", INTERNALS):
        linked = re.findall(r"\]\(([^)#]*)\)", index.read_text("utf-8"))
        listed = {index, *(index.parent / path for path in linked)}
        assert set((ROOT / folder).glob("*.md")) <= listed


def test_the_page_on_the_paper_names_code_that_exists():
    page = (INTERNALS / "paper.md").read_text("utf-8")
    named = re.findall(r"`(\w+)`(?: and `(\w+)`)? in \[\w+\.py\]\((.*?)\)", page)
    assert len(named) > 10
    for *names, path in named:
        code = (INTERNALS / path).read_text("utf-8")
        for name in filter(None, names):
            assert re.search(rf"(def|class) {name}\b|^{name} =", code, re.MULTILINE), name


def test_the_pytest_example(folder):
    untimed = "--hypothesis-profile=ci"  # It has no health check on speed.
    done = run(sys.executable, "-m", "pytest", "-q", untimed, "docs/examples/test_my_unifier.py")
    assert re.search(r"\n\d\d passed, \d+ skipped in", done.stdout), done.stdout


def test_the_github_actions_job_without_its_verified_checker(folder):
    """tests/formal runs it as it stands."""
    assert "result: pass" in shell(re.sub(r"--verified-checker \S+", "", conform_step()), folder)
    assert (folder / "conform.xml").exists()
