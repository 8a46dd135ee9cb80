"""What is huge, deep or broken gets an answer or a clear refusal."""

import json
import random
import subprocess

import pytest

from tests.formal.program import PROGRAM, file_of, in_python, verified
from tests.proof.samples import EXTENDED, TWO
from tests.support import count
from xorunify import App, Var, parse_term, unify
from xorunify_normalize.terms.term import flatten, subterms


def proof_of(problem):
    return unify(problem, verify=False, proof=True).proof


def edited(**fields):
    return file_of([json.loads(proof_of("X =? a"))["proofs"][0] | fields])


def chain(step, number):
    return "\n".join(f"X{i + 1} =? {step.format(f'X{i}')}" for i in range(number))


@pytest.mark.parametrize(
    "problem",
    [
        f"X =? {'f(' * 9999}a{')' * 9999}",
        "X =? " + " + ".join(f"c{i}" for i in range(20_000)),
        f"<{', '.join(f'X{i}' for i in range(3000))}> =? <{', '.join(['a'] * 3000)}>",
        "use exponentiation\n" + chain("{}^a", 300),
        chain("g({0}, {0})", 15),
    ],
    ids=["deep", "long-sum", "long-tuple", "powers", "doubling"],
)
def test_large_proofs_are_accepted(problem):
    assert verified(proof_of(problem)).returncode == 0


def doubling_definitions():
    doubled = [{"atom": 1, "args": [[i, i]]} for i in range(100)]
    definitions = [{"atom": 1, "args": []}, *doubled]
    leaf = {"definitions": definitions, "values": {"X": [100]}, "unifier": 0, "matcher": {}}
    return edited(nodes=[{"rule": "leaf", **leaf}])


@pytest.mark.parametrize(
    "text",
    [
        lambda: proof_of(chain("g({0}, {0})", 200)),
        lambda: proof_of(f"rule d(X) -> p(X, X)\nY =? {'d(' * 100}a{')' * 100}"),
        doubling_definitions,
    ],
    ids=["unifier", "rule", "leaf"],
)
def test_terms_that_are_exponential_as_trees(text):
    done = verified(text())
    assert (done.returncode, "as trees, exceed the limit" in done.stderr) == (3, True)


def with_rules(*rules):
    """Writes the rules into the file directly, since a `Theory` would test them first."""
    sides = [parse_term(side) for rule in rules for side in rule.split("->")]
    terms = subterms([Var("X"), App("a"), *sides])
    rows = [{"var": name} if args is None else [name, *args] for name, args, _ in flatten(terms)]
    numbers = list(map(terms.index, sides))
    pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
    return edited(terms=rows, theory={"use": [], "rules": pairs})


def exponential_unifier():
    links = [(f"A{i + 1}", f"w(B{i}, B{i}, B{i}, B{i})") for i in range(8)]
    links += [(f"w(A{i}, A{i}, A{i}, A{i})", f"B{i}") for i in range(1, 9)]
    left, right = (", ".join(side) for side in zip(*links, strict=True))
    return with_rules(f"d({left}) -> A8", f"d({right}) -> B8")


def exponential_normal_form():
    tower = f"{'d(' * 25}Y{')' * 25}"
    return with_rules(f"e({tower}) -> {tower}", "d(Y) -> p(Y, Y, Y, Y)")


def many_cases():
    (proof,) = json.loads(proof_of(TWO))["proofs"]
    proof["nodes"][0]["cases"] *= 10_000
    return file_of([proof])


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        (exponential_unifier, 2, "a critical pair has over 5,000 symbols"),
        (exponential_normal_form, 3, "too much work"),
        (many_cases, 3, "more than 800 MB"),
    ],
)
def test_work_that_the_size_of_the_terms_does_not_show(text, status, words):
    done = verified(text())
    assert (done.returncode, words in done.stderr) == (status, True), done.stderr


def with_last_row(*rows):
    terms = [{"var": "X"}, ["a"], *rows]
    return edited(terms=terms, equations=[[0, len(terms) - 1]])


def nested(depth, *before):
    return with_last_row(*(["f", *before, i + 1] for i in range(depth)))


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        (lambda: nested(30_000), 1, "it fails an equation"),
        (lambda: nested(30_001), 3, "deeper than the limit of 30,000"),
        (lambda: nested(20_000, *[0] * 50), 3, "raise `ulimit -s`"),
        (lambda: with_last_row(["f", *[0] * 10**6]), 3, "raise `ulimit -s`"),
        (lambda: edited(equations=[[0, 1]] * 10**6), 3, "raise `ulimit -s`"),
    ],
    ids=["deepest", "too-deep", "deep-and-wide", "wide", "many-equations"],
)
def test_within_the_usual_stack(text, status, words):
    limited = ["sh", "-c", 'ulimit -s 8192; exec "$0" -', PROGRAM]
    done = subprocess.run(limited, input=text(), capture_output=True, text=True)
    assert (done.returncode, words in done.stderr) == (status, True), done.stderr


def test_a_proof_may_be_a_chain_of_any_length():
    (proof,) = json.loads(proof_of("f(X) =? f(a)"))["proofs"]
    merge, leaf = proof["nodes"]
    nodes = [*(merge | {"next": i + 1} for i in range(200_000)), leaf]
    assert verified(file_of([proof | {"nodes": nodes}])).returncode == 0


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        (lambda: "", 2, "not valid JSON"),
        (lambda: "[" * 10**6, 3, "nested deeper"),
        (lambda: "(" * 10**6, 2, "byte 1: not valid JSON"),
        (lambda: " " * 2**24 + "{}", 3, "16 MB"),
        (lambda: bytes(range(256)), 2, "byte 1: not valid UTF-8"),
        (lambda: proof_of(TWO).replace('"a"', '"clé"').encode("latin-1"), 2, "not valid UTF-8"),
        (lambda: proof_of(TWO).replace('"name"', "name"), 2, "not valid JSON"),
        (lambda: proof_of(TWO).encode("utf-16"), 2, "UTF-8"),
        (lambda: proof_of(TWO).replace('"name"', '"name":null,"name"'), 2, "given twice"),
        (lambda: proof_of(TWO).replace('"unifier":1', f'"unifier":{10**30}'), 3, "62 bits"),
        (lambda: proof_of(TWO).replace('"unifier":1', f'"unifier":{2**61}'), 1, "no such unifier"),
        (lambda: proof_of(TWO).replace('"a"', '"a) =? ?b"'), 2, "no name"),
        (lambda: edited(name="x\nproved: more"), 2, "name"),
    ],
)
def test_broken_files(text, status, words):
    done = verified(text())
    assert (done.returncode, words in done.stderr) == (status, True), done.stderr


def test_a_file_saved_on_windows():
    text = proof_of(TWO)
    assert verified("\ufeff" + text.replace("\n", "\r\n")).stdout == verified(text).stdout != ""


@pytest.mark.parametrize("words", [[], ["missing.json"], ["."], ["a", "b"]])
def test_bad_arguments(words, tmp_path):
    done = subprocess.run([PROGRAM, *words], capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(("usage: ", "error: "))


@pytest.mark.scaled
def test_damaged_text_is_accepted_only_if_verify_accepts_it():
    generator, good = random.Random(0), proof_of(EXTENDED).encode()
    damaged = set()
    while len(damaged) < count(500, 20_000):
        at, source = generator.randrange(len(good)), generator.randrange(len(good))
        new = generator.choice(
            [b"", generator.randbytes(1), good[source:][: generator.randrange(9)]]
        )
        damaged.add(good[:at] + new + good[at + generator.randrange(3) :])
    statuses = {data: verified(data).returncode for data in damaged}
    assert {0, 1, 2} <= set(statuses.values())
    assert [data for data in damaged if not statuses[data] and in_python(data)[0]] == []
