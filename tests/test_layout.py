"""Rules of the layout that neither mypy nor import-linter can state."""

import ast

import pytest

from tests.support import ROOT

TESTS = ROOT / "tests"
# Each package, and the folder of its tests.
PACKAGES = {
    ROOT / "normalize" / "xorunify_normalize": TESTS / "normalize",
    ROOT / "props" / "xorunify_props": TESTS / "props",
    ROOT / "reference" / "xorunify": TESTS,
    ROOT / "reference" / "xorunify_start": TESTS,
}


def offences(folders, find):
    """The places where `find` objects to a node, in the Python files under the folders."""
    return "\n".join(
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for folder in folders
        for path in sorted(folder.rglob("*.py"))
        for node in find(ast.parse(path.read_bytes()))
    )


def imports_of_test_modules(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            paths = [getattr(node, "module", None) or "", *(alias.name for alias in node.names)]
            if any(part.startswith("test_") for path in paths for part in path.split(".")):
                yield node


def test_no_module_imports_a_test_module():
    assert offences([TESTS], imports_of_test_modules) == ""


@pytest.mark.parametrize(
    ("code", "count"),
    [
        ("from tests.cli.test_check import run", 1),
        ("from tests.cli import test_check as other", 1),
        ("import tests.cli.test_check", 1),
        ("def f():\n from .test_check import run", 1),
        ("from tests.support import run", 0),
    ],
)
def test_each_way_to_import_a_test_module_is_found(code, count):
    assert len(list(imports_of_test_modules(ast.parse(code)))) == count


def test_each_package_folder_has_its_folder_of_tests():
    wanted = [
        tests / file.parent.relative_to(package)
        for package, tests in PACKAGES.items()
        for file in sorted(package.rglob("__init__.py"))
    ]
    assert len(wanted) > 20
    missing = [str(f.relative_to(ROOT)) for f in wanted if not any(f.rglob("test_*.py"))]
    assert not missing, "\n".join(missing)


def calls_law_of(node):
    node = node.value if isinstance(node, ast.NamedExpr) else node
    return isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == "law_of"


def takes_any_law(pattern):
    if isinstance(pattern, ast.MatchOr):
        return any(map(takes_any_law, pattern.patterns))
    if isinstance(pattern, ast.MatchAs):
        return pattern.pattern is None or takes_any_law(pattern.pattern)
    return isinstance(pattern, ast.MatchClass)  # Such as `case str()`.


def catch_all_cases(tree):
    """The cases that take any law, in a `match` on `law_of(...)` or on a name assigned from it."""
    nodes = list(ast.walk(tree))
    laws = {
        ast.unparse(target)
        for node in nodes
        if isinstance(node, ast.Assign | ast.AnnAssign | ast.NamedExpr) and calls_law_of(node.value)
        for target in (node.targets if isinstance(node, ast.Assign) else [node.target])
    }
    for match in (node for node in nodes if isinstance(node, ast.Match)):
        if calls_law_of(match.subject) or ast.unparse(match.subject) in laws:
            yield from (case.pattern for case in match.cases if takes_any_law(case.pattern))


def test_no_match_on_a_law_has_a_wildcard_or_a_capture():
    """Such a case would hide from mypy a place that a new law must reach."""
    assert offences(PACKAGES, catch_all_cases) == ""


@pytest.mark.parametrize(
    ("head", "pattern", "count"),
    [
        ("match law_of(t, theory)", "_", 1),
        ("match law_of(t, theory)", "other", 1),
        ("match law_of(t, theory)", "'ac' | _", 1),
        ("match law_of(t, theory)", "str()", 1),
        ("match law := theories.law_of(t, theory)", "_ if t.args", 1),
        ("law = law_of(t, theory)\nmatch law", "_", 1),
        ("match law_of(t, theory)", "'ac' | None as law", 0),
        ("match name_of(t)", "_", 0),
    ],
)
def test_each_way_to_take_any_law_is_found(head, pattern, count):
    assert len(list(catch_all_cases(ast.parse(f"{head}:\n case {pattern}: pass")))) == count
