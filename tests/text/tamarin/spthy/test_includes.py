"""`#include`, and the flags of `#ifdef`."""

import json
import os
import sys

import pytest

from tests.support import run
from xorunify import InputError, LimitError, check, parse_problem, parse_theory, unify
from xorunify.text.tamarin.spthy import model as models

WRAP = "functions: wrap/1, unwrap/1 equations: unwrap(wrap(x)) = x"
ASKED = "unwrap(y) = 'a'"


@pytest.fixture
def model(tmp_path):
    def write(items, **files):
        for name, text in files.items():
            (path := tmp_path / name).parent.mkdir(exist_ok=True)
            path.write_text(text)
        (path := tmp_path / "main.spthy").write_text(f"theory T begin\n{items}\nend")
        return path

    return write


def outcome(source, **options):
    problem = parse_problem(ASKED, theory=parse_theory(source, **options), syntax="tamarin")
    return len(unify(problem)), problem.warnings


def test_a_path_starts_from_the_including_file(model):
    files = {"parts/a": '#include "b"', "parts/b": WRAP, "b": "functions: unwrap/2"}
    assert outcome(model('#include "parts//a"', **files)) == (1, ())


def test_flags_pass_into_an_included_file_and_out_of_it(model):
    path = model(f'#include "a"\n#ifdef B {WRAP} #endif', a="#ifdef A\n#define B\n#endif")
    assert (outcome(path)[0], outcome(path, flags=["A"])[0]) == (0, 1)


def test_a_file_in_a_branch_that_is_not_taken_is_not_read(model):
    size, (warning,) = outcome(model('#ifdef A\n#include "a"\n#endif', a="junk ["))
    assert (size, "2:1: this #ifdef could change the theory" in warning) == (0, True)


def test_a_given_flag_draws_no_warning(model):
    assert outcome(model(f"#ifdef A | B {WRAP} #endif"), flags=["B"]) == (1, ())


def test_a_file_may_be_included_twice_and_by_itself_under_a_guard(model):
    guarded = f'#ifdef not SEEN\n#define SEEN\n#include "a"\n{WRAP}\n#endif'
    assert outcome(model('#include "a" #include "a"', a=guarded))[0] == 1


def test_a_cycle_is_named(model):
    path = model('#include "a"', a='\n#include "b"', b='#include "./a"')
    with pytest.raises(InputError, match="b:1:1: this #include closes a cycle: a -> b -> a"):
        parse_theory(path)


def test_an_error_names_its_place_in_the_included_file(model):
    for text, place in ("\nrule R: [", "a:2:9"), ("functions: f/1,\n f/2", "a:2:2"), ("end", "a:1"):
        with pytest.raises(InputError, match=place):
            parse_theory(model('#include "a"', a=text))


def test_the_limit_on_depth(model):
    def chain(depth):
        files = {f"f{i}": f'#include "f{i + 1}"' for i in range(1, depth)}
        return model('#include "f1"', **files, **{f"f{depth}": WRAP})

    assert outcome(chain(50)) == (1, ())
    with pytest.raises(LimitError, match="deeper than the limit of 50"):
        parse_theory(chain(51))


def test_files_that_double_at_each_level_meet_a_limit(model, monkeypatch):
    files = {f"f{i}": f'#include "f{i + 1}" ' * 2 for i in range(40)}
    path = model('#include "f0"', **files, f40="")
    with pytest.raises(LimitError, match="limit of 10,000 inclusions"):
        parse_theory(path)
    monkeypatch.setattr(models, "MAX_BYTES", 1000)
    with pytest.raises(LimitError, match="with its included files, the model is larger"):
        parse_theory(path)


@pytest.mark.parametrize("make", [lambda _: None, os.mkdir, os.mkfifo])
def test_a_file_that_cannot_be_had_draws_a_warning(model, tmp_path, make):
    make(tmp_path / "a")
    size, (warning,) = outcome(model('#include "a"'))
    assert (size, "main.spthy:2:1: this #include is not read" in warning) == (0, True)


def test_text_opens_no_file(model, tmp_path):
    line = f'#include "{tmp_path / "secret"}"'
    text = model(line, secret=WRAP).read_text()
    opened = []
    sys.addaudithook(lambda event, args: event == "open" and opened is not None and note(args))

    def note(args):
        opened.append(str(args[0]))

    try:
        for given in text, text.encode():
            size, (warning,) = outcome(given)
            assert (size, "given as text" in warning) == (0, True)
        problem = parse_problem(f"{line}\n{ASKED}", syntax="tamarin")
        assert not check(problem, f"{line}\n{{y -> wrap('a')}}").ok
        assert not any("secret" in path for path in opened)
        parse_theory(tmp_path / "main.spthy")
        assert any("secret" in path for path in opened)
    finally:
        opened = None  # A hook cannot be removed.
    piped = run("xorunify", "solve", "--theory", "-", "-e", ASKED, stdin=text)
    assert "no unifier" in piped.stdout
    assert "is not read" in piped.stderr


@pytest.mark.parametrize("flag", [["-D", "A"], ["-DA"], ["-D=A"], ["-D", "B", "-D", "A"]])
def test_solve_takes_flags(model, flag):
    path = model('#ifdef A #include "a" #endif', a=WRAP)
    done = run("xorunify", "solve", "--theory", path, *flag, "--json", "-e", ASKED)
    assert (json.loads(done.stdout)["unifiers"], done.stderr) == ([{"y": "wrap('a')"}], "")


def test_the_other_commands_take_flags(model, tmp_path):
    theory = "--theory", model(f"#ifdef A {WRAP} #endif", answer="{y -> wrap('a')}")
    checking = "xorunify", "check", *theory, "-", tmp_path / "answer"
    assert run(*checking, stdin=ASKED).returncode == 1
    assert run(*checking, "-D", "A", stdin=ASKED).returncode == 0
    assert run("xorunify", "normalize", *theory, "-D", "A", "unwrap(wrap(z))").stdout == "z\n"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-D", "A"], "give the model to --theory"),
        (["--theory", "plain", "-D", "A"], "is for a Tamarin model"),
        (["--theory", "main.spthy", "-D", "A=1"], "not the name of a flag"),
        (["--theory", "main.spthy", "--proof", "a"], "replace the input a"),
    ],
)
def test_what_the_command_refuses(model, tmp_path, words, cause):
    model('#include "a"', a=WRAP, plain="use projections")
    done = run("xorunify", "solve", *words, "-e", "X = Y", cwd=tmp_path)
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
    assert (tmp_path / "a").read_text() == WRAP
