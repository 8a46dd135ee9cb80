"""What a program that imports xorunify relies on."""

import doctest
import inspect
import pickle
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest

import xorunify
import xorunify_props
from tests.support import ROOT, SUITE, count, python, run
from xorunify import InputError, XorunifyError, check, parse_term, unify
from xorunify.api import answers, terms, unifying, variants
from xorunify.text import problems as text
from xorunify.text import theories
from xorunify_props.conform.selection import suite_text


def test_importing_is_light_and_use_changes_no_global_setting():
    python("""
import logging, signal, sys
def settings():
    handlers = [signal.getsignal(number) for number in signal.valid_signals()]
    return sys.getrecursionlimit(), handlers, logging.root.level, list(logging.root.handlers)
before = settings()
import xorunify
assert not {"egglog", "hypothesis", "click", "rich"} & set(sys.modules)
assert xorunify.check("X =? a", xorunify.unify("X =? a"), certify=True)
assert "hypothesis" not in sys.modules
assert settings() == before
""")


def test_the_version_is_the_distributions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert xorunify.__version__ == project["version"]


def test_threads():
    def work(problem):
        solution = unify(str(problem))
        return solution, check(problem, solution).ok

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, SUITE * 3)) == [(unify(problem), True) for problem in SUITE * 3]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_worker_processes_after_the_parent_has_used_the_egraph(method):
    python(f"""
import multiprocessing, warnings, xorunify
warnings.simplefilter("ignore", DeprecationWarning)  # Python 3.12 dislikes fork beside threads.
problems = ["f(X) + f(Y) =? f(a) + f(b)", "X =? f(X + Y)", "X =? f(X)"] * 4
expected = list(map(xorunify.unify, problems))
with multiprocessing.get_context({method!r}).Pool(2) as pool:
    assert pool.map(xorunify.unify, problems) == expected
""")


def test_a_forked_child_can_exit_in_the_ordinary_way():
    python("""
import os, sys, warnings, xorunify
warnings.simplefilter("ignore", DeprecationWarning)
xorunify.equal("a", "a")
if os.fork() == 0:
    sys.exit(7 if xorunify.equal("a + a", "0") else 1)
assert os.waitstatus_to_exitcode(os.wait()[1]) == 7
""")


@pytest.mark.scaled
def test_nothing_is_kept_from_call_to_call():
    """Counts Python's allocations. The benchmark measures the whole process."""
    growth = python(f"""
import gc, sys, xorunify
def blocks_after(numbers):
    for i in numbers:
        xorunify.unify(f"f(X{{i}}) + f(Y) =? f(a{{i}}) + inv(Z)")
    gc.collect()
    return sys.getallocatedblocks()
before = blocks_after(range(1100))
print(blocks_after(range(2000, {2000 + count(1500, 20_000)})) - before)
""")
    assert int(growth) < 500


def test_the_output_does_not_depend_on_the_hash_seed(tmp_path):
    def output(seed):
        proof = tmp_path / f"{seed}.json"
        runs = ["--explain", "--proof", proof], ["--without=identification", "--no-minimize"]
        texts = [
            run("xorunify", "solve", *words, stdin=suite_text(), PYTHONHASHSEED=seed).stdout
            for words in runs
        ]
        assert all(text.count("problem ") >= len(SUITE) for text in texts)
        return texts, proof.read_text()

    assert output("1") == output("2")


def test_one_exception_hierarchy_that_survives_pickling():
    exported = [getattr(m, name) for m in (xorunify, xorunify_props) for name in m.__all__]
    errors = [e for e in exported if isinstance(e, type) and issubclass(e, BaseException)]
    assert len(errors) == 6
    assert all(issubclass(error, XorunifyError) for error in errors)
    with pytest.raises(InputError) as caught:
        parse_term("f(a")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.line, copy.column) == (str(caught.value), 1, 2)


def test_docstring_examples():
    failed, attempted = doctest.testmod(xorunify)
    sources = map(inspect.getsource, (answers, terms, unifying, variants, text, theories))
    assert attempted == sum(source.count(">>> ") for source in sources) > 0
    assert not failed


def test_a_problem_matches_by_position():
    problem = xorunify.parse_problem("problem p; X =? a; X != b")
    match problem:
        case xorunify.Problem(equations, name, variables):
            found = equations, name, variables
    assert found == (problem.equations, "p", (xorunify.Var("X"),))
