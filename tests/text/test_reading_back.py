"""Whatever is printed reads back as the same object."""

import json
import pickle
import random
from contextlib import suppress
from functools import reduce
from pathlib import Path

import pytest
from hypothesis.vendor.pretty import pretty

import xorunify
from tests.support import count
from xorunify import (
    App,
    InputError,
    Problem,
    Rule,
    Solution,
    Substitution,
    Theory,
    Var,
    check,
    exp,
    parse_problem,
    parse_term,
    root,
    unify,
    verify_proof,
    xor,
)
from xorunify.model import output
from xorunify.model.problem import from_sides, signature_of
from xorunify.model.verdict import verdict_fields
from xorunify.text import answers, limits, sections
from xorunify.text.json import terms as json_terms
from xorunify.text.source import Source
from xorunify_normalize.limits import MAX_NESTING, MAX_NODES, unlimited
from xorunify_normalize.terms import printer
from xorunify_normalize.terms.term import name_of, subterms

pytestmark = pytest.mark.scaled

CLAIMS = Path(__file__).with_name("awkward_claims")
NAMES = [
    *["a", "b", "x", "X", "Y", "A", "V1", "V2", "t1", "t2", "a_1", "_G", "X'", "é", "Ω", "no"],
    *["use", "rule", "syntax", "unifier", "exp", "true", "fst", "zero", "M", "fresh"],
    *["а", "a\u034f", "\u3164", "Α", "ａ", "מ"],  # Cyrillic, invisible, Greek, wide and Hebrew.
]
SORTS = [None, None, None, "fresh", "pub", "Nonce", "msg", "frеsh"]
ARITIES = {"xor": [0, 1, 2, 2, 3], "inv": [1], "pair": [2], "enc": [2], "exp": [2], "root": [2]}


def awkward_name(chance):
    name, sort = chance.choice(NAMES), chance.choice(SORTS)
    return Var(name, sort) if chance.random() < 0.5 else App(name, sort=sort)


def awkward_term(chance, leaves, depth=3):
    if depth == 0 or chance.random() < 0.3:
        return chance.choice(leaves)
    symbol = chance.choice([*ARITIES, "f", "F", chance.choice(NAMES)])
    arity = chance.choice(ARITIES.get(symbol, [1, 1, 1, 2]))
    return App(symbol, *(awkward_term(chance, leaves, depth - 1) for _ in range(arity)))


def doubled(term, times=11):
    """Too large as a tree, so that it is printed with `let`."""
    return reduce(lambda t, _: App("pair", t, t), range(times), term)


def awkward_theory(chance):
    x, y = (Var(chance.choice(NAMES)) for _ in "xy")
    left = App(chance.choice(["d", "D"]), App("k", x, App(chance.choice(NAMES))), y)
    use = chance.sample(["exponentiation", "projections", "signing"], chance.randint(0, 2))
    return Theory(use, rules=[Rule(left, x)] * (chance.random() < 0.4))


def awkward_problems(number, seed):
    """That many different ones, each with the source of chance that made it."""
    chance, seen = random.Random(seed), set()
    while len(seen) < number:
        with suppress(InputError):  # Some name has two meanings.
            leaves = [awkward_name(chance) for _ in range(4)]
            sides = [awkward_term(chance, leaves) for _ in range(4)]
            sides[0] = doubled(sides[0]) if chance.random() < 0.1 else sides[0]
            theory, unequal = awkward_theory(chance), chance.randint(0, 1)
            name = chance.choice([None, "p", "а//b/*"])
            problem = from_sides(sides, name, theory=theory, disequations=unequal)
            if problem.variables and problem not in seen:
                seen.add(problem)
                yield problem, chance


def awkward_unifiers(problem, chance):
    """Substitutions whose new names may mean something else in the problem, or beside them."""
    unifiers = []
    for _ in range(chance.randint(1, 3)):
        leaves = [*problem.variables, *(awkward_name(chance) for _ in range(3))]
        terms = [awkward_term(chance, leaves, 2) for _ in problem.variables]
        terms[0] = doubled(terms[0]) if chance.random() < 0.1 else terms[0]
        unifiers.append(Substitution(dict(zip(problem.variables, terms, strict=True))))
    return unifiers


def read(problem, text):
    return answers.from_source(Source(text, "answer"), [problem])[0](problem, unlimited)


def head(term):
    return name_of(term), type(term), len(term.args), term.sort


def assert_same(problem, printed, unifiers):
    """The same terms. Only a new name that has another meaning too may be respelled, one to one."""
    assert [list(u) for u in printed] == [list(u) for u in unifiers]
    old, new = (subterms(t for u in side for t in u.values()) for side in (unifiers, printed))
    renaming = {head(s): head(t) for s, t in zip(old, new, strict=True)}
    assert len(set(renaming.values())) == len(renaming)
    image = dict(zip(old, new, strict=True))
    assert all([image[arg] for arg in s.args] == list(t.args) for s, t in image.items())
    assert [[image[t] for t in u.values()] for u in unifiers] == [[*u.values()] for u in printed]
    own = {
        head(t) for t in subterms(t for e in problem.equations + problem.disequations for t in e)
    }
    for before, after in renaming.items():
        if before != after:
            twice = sum(other[0] == before[0] for other in renaming) > 1
            assert before[1:] == after[1:]
            assert before not in own
            assert twice or before[0] in signature_of(problem).entries


def read_claim(lines):
    """The problem ends with its last equation or disequation."""
    end = max(i for i, line in enumerate(lines) if " =? " in line or " != " in line) + 1
    problem = parse_problem("\n".join(lines[:end]))
    defined = [line.split()[1] for line in lines if line.startswith("let ")]
    assert len(set(defined)) == len(defined)
    return problem, read(problem, "\n".join(lines[end:-1]) or "no unifier")


def pasted(value):
    return eval(pretty(value), vars(xorunify).copy())


def test_problems():
    for problem, _ in awkward_problems(count(250, 20_000), seed=1):
        again = parse_problem(str(problem))
        assert again == problem
        assert parse_problem(str(again)) == pickle.loads(pickle.dumps(again)) == problem


def test_answers_claims_and_json():
    for problem, chance in awkward_problems(count(150, 20_000), seed=2):
        unifiers = awkward_unifiers(problem, chance)
        known = chance.choice([problem, parse_problem(str(problem))])  # The second may have lets.
        text = str(Solution(known, tuple(unifiers)))
        for answer in text, json.dumps(output.unifier_fields(known, unifiers)):
            assert_same(known, read(known, answer), unifiers)
        claimed, printed = read_claim(output.claim_lines(problem, unifiers))
        assert claimed == problem
        assert_same(problem, printed, unifiers)


def test_what_hypothesis_prints_can_be_pasted():
    for problem, chance in awkward_problems(count(60, 3000), seed=3):
        solution = Solution(problem, tuple(awkward_unifiers(problem, chance)), complete=False)
        assert pasted(solution) == solution
        assert (pasted(problem), pasted(problem.variables[0])) == (problem, problem.variables[0])


def test_the_witnesses_of_verdicts():
    found = {"unsound": 0, "missed": 0}
    problem = parse_problem("vars n : fresh; consts B; let s = f(B); f(X) + h(n) =? f(Y) + h(n)")
    chance = random.Random(4)
    while min(found.values()) < count(40, 1000):
        with suppress(InputError):
            verdict = check(problem, [dict(u) for u in awkward_unifiers(problem, chance)][:1])
            lines, fields = str(verdict).splitlines(), verdict_fields(verdict)
            preamble = lines[: next(i for i, s in enumerate(lines) if s.startswith("sound:"))]
            witnesses = [verdict.unsound and verdict.unsound.answer, verdict.missed]
            for key, witness in zip(found, witnesses, strict=True):
                if witness is not None:
                    found[key] += 1
                    words = "unifier 1 is " if key == "unsound" else "covers the unifier "
                    (line,) = (s.partition(words)[2] for s in lines if words in s)
                    value = fields[key]["answer"] if key == "unsound" else fields[key]
                    as_json = json.dumps({"let": fields.get("let", {}), "unifiers": [value]})
                    for text in "\n".join([*preamble, line]), as_json:
                        try:
                            assert_same(problem, read(problem, text), [witness])
                        except InputError as error:
                            pytest.fail(str(error))


@pytest.mark.parametrize("path", sorted(CLAIMS.iterdir()), ids=lambda path: path.stem)
def test_proved_claims_that_were_once_misprinted(path):
    (solution,) = verify_proof(path.read_bytes())
    lines = output.claim_lines(solution.problem, solution)
    problem, unifiers = read_claim(lines)
    assert "".join(lines).isascii()
    assert problem == solution.problem
    assert_same(problem, unifiers, list(solution))
    assert check(problem, unifiers).ok


@pytest.mark.parametrize(
    ("names", "printed"),
    [
        ("a а", r"a \u0430"),
        ("A Α", r"A \u0391"),
        ("v ν", r"v \u03bd"),
        ("Π П", r"\u03a0 \u041f"),
        ("a ａ", r"a \uff41"),
        ("a 𝐚", r"a \U0001d41a"),
        ("a\u034f \u3164", r"a\u034f \u3164"),
        ("o օ", r"o \u0585"),
        ("é é\u0301", r"\xe9 \xe9\u0301"),
        ("іnv bob bօb", r"\u0456nv bob b\u0585b"),
        ("a ν ключ clé 鍵 Ω X₁ מפתחות", "a ν ключ clé 鍵 Ω X₁ מפתחות"),
    ],
)
def test_names_that_look_alike_are_escaped(names, printed):
    term = parse_term(f"f({', '.join(names.split())})")
    assert str(term) == f"f({', '.join(printed.split())})"
    assert parse_term(str(term)) == term


@pytest.mark.parametrize("side", [0, 1])
def test_the_deepest_powers(side):
    theory, term, a = Theory(["exponentiation"]), App("g"), App("a")
    for _ in range(MAX_NESTING // 2 + 10):
        term = root(a, xor(term, a)) if side else exp(xor(term, a), a)
    problem = Problem([(Var("X"), term)], theory=theory)
    assert parse_problem(str(problem)) == problem


@pytest.mark.parametrize("longer", [1, 1.4])
def test_the_answer_to_a_long_chain_of_powers(monkeypatch, longer):
    """With 500 links its trees are past the limit on a unifier, and with 700 even its DAG."""
    links = int(count(50, 500) * longer)
    for module in limits, json_terms, printer:
        monkeypatch.setattr(module, "MAX_NODES", MAX_NODES // count(100, 1))
    monkeypatch.setattr(sections, "MAX_NESTING", 0)
    monkeypatch.setattr(limits, "MAX_NESTING", 100)
    problem = parse_problem(
        "use exponentiation\n" + "\n".join(f"X{i}^a =? X{i - 1}^b" for i in range(1, links + 1))
    )
    a, b, power, unifier = App("a"), App("b"), Var("X0"), {}
    for i in range(1, links + 1):
        power = exp(power, b)
        unifier[Var(f"X{i}")] = reduce(root, [a] * i, power)
    assert read(problem, "\n".join(output.unifier_lines(problem, [unifier]))) == [unifier]
    assert read(problem, json.dumps(output.unifier_fields(problem, [unifier]))) == [unifier]


def test_a_solution_that_was_cut_short_is_no_denial():
    stopped = Solution(parse_problem("X =? a"), (), complete=False)
    assert "no unifier" not in str(stopped)
    assert "not complete" in repr(stopped)


def test_new_names_avoid_what_the_problem_only_declares():
    problem = parse_problem("consts V1; let V2 = a; use projections; fst(X) =? a")
    assert str(unify(problem)[0]) == "{X -> <a, V3>}"
