"""Equal theories give equal answers, however each was made."""

import pickle
import random
from contextlib import suppress
from itertools import combinations

import pytest

import xorunify
from tests.support import count
from xorunify import (
    App,
    InputError,
    Theory,
    Var,
    check,
    exp,
    match,
    mult,
    normalize,
    parse_problem,
    parse_theory,
    recip,
    unify,
)
from xorunify.text.native.theory_statements import TheoryStatements
from xorunify_normalize.theory.notes import Notes
from xorunify_normalize.theory.theory import notes_of, with_notes

OURS = [
    "use projections",
    "use exponentiation",
    "use diffie-hellman",
    "use multisets",
    "use signing",
    "ac bag",
    "rule d(e(m)) -> m",
    "rule vars m : d(e(m)) -> m",
    "vars N : fresh",
]
TAMARIN = [
    "builtins: diffie-hellman",
    "builtins: bilinear-pairing",
    "use exponentiation",
    "use diffie-hellman",
    "builtins: multiset",
    "builtins: signing",
    "functions: bag/2 [AC]",
    "functions: c/0",
    "functions: one/0",
    "functions: recip/1",
    "equations: d(e(m)) = m",
    "equations: recip(e(m)) = m",
    "equations: swap(x, y) = swap(y, x)",
    "macros: twice(x) = <x, x>",
]
X, A, B = Var("X"), App("a"), App("b")
QUESTIONS = [
    *(
        lambda theory, text=text: unify(text, theory=theory)
        for text in ("X^a =? X^b", "X^a =? g", "g^X =? g^(a * b)", "fst(X) =? d(Y)", "X ++ a =? Y")
    ),
    *(
        lambda theory, text=text: unify(text, theory=theory, syntax="tamarin")
        for text in ("c = 'a'", "swap(x, y) = z", "twice(x) = <y, z>", "x^~a = y", "em(x, y) = z")
    ),
    lambda theory: unify(exp(X, A), exp(X, B), theory=theory),
    lambda theory: unify("bag(X, a) =? bag(b, Y); verify(X, a, b) != true", theory=theory),
    lambda theory: unify(parse_problem("exp(X, a) =? g"), "optimized", theory=theory),
    lambda theory: normalize(recip(recip(X)), theory=theory),
    lambda theory: normalize(mult(A, App("one")), theory=theory),
    lambda theory: normalize("N:fresh + N:fresh", theory=theory),
    lambda theory: match("exp(X, a) + exp(X, b)", "0", theory=theory),
    lambda theory: check("X =? Y", "{X -> U * V, Y -> V * U}", theory=theory).status,
]


def answer(question, theory):
    try:
        found = question(theory)
    except InputError as error:
        return str(error)
    if isinstance(found, xorunify.Solution):
        return frozenset(found), found.problem.theory.use, found.warnings
    return found


def from_repr(theory):
    return eval(repr(theory), {name: getattr(xorunify, name) for name in xorunify.__all__})


def stated(chance):
    """A theory from a text in either notation, a model, a problem, or the constructor."""
    way = chance.choice(["ours", "tamarin", "model", "problem", "python"])
    text = "\n".join(chance.sample(OURS if way == "ours" else TAMARIN, chance.randrange(1, 3)))
    if way == "model":
        return parse_theory(f"theory T begin\n{text}\nend")
    if way == "problem":
        return parse_problem(text + "\nx = y", syntax="tamarin").theory
    theory = parse_theory(text, syntax="xorunify" if way == "ours" else "tamarin")
    return Theory(theory.use, rules=theory.rules, ac=theory.ac) if way == "python" else theory


def made(chance):
    theory = stated(chance)
    for _ in range(chance.randrange(3)):
        theory = chance.choice(
            [
                lambda theory: theory | stated(chance),
                lambda theory: stated(chance) | theory,
                lambda theory: pickle.loads(pickle.dumps(theory)),
                from_repr,
            ]
        )(theory)
    return theory


def sample():
    """Theories, until so many are distinct. The equal ones among them are what is compared."""
    chance, found, distinct = random.Random(0), [], set()
    while len(distinct) < count(130, 1600):
        with suppress(InputError):
            found.append(made(chance))
            distinct.add(found[-1])
    return found


@pytest.mark.scaled
def test_equal_theories_give_equal_answers():
    by_theory = {}
    for theory in sample():
        by_theory.setdefault(theory, []).append([answer(ask, theory) for ask in QUESTIONS])
    for theory, (first, *others) in by_theory.items():
        assert all(answers == first for answers in others), theory
    several = sum(len(members) > 1 for members in by_theory.values())
    print(f"{len(by_theory)} distinct theories, of which {several} were made more than once")
    assert several > count(25, 500)


@pytest.mark.parametrize("note", ["gaps", "preambles", "tamarin_powers", "own_symbols"])
def test_that_would_fail_if_equality_ignored_a_note(note):
    def without_it(theory):
        return with_notes(theory, notes_of(theory)._replace(**{note: getattr(Notes(), note)}))

    texts = ["\n".join(lines) for size in (1, 2) for lines in combinations(TAMARIN[::-1], size)]
    theories = (theory for text in texts for theory in both_readings(text))
    assert any(
        answer(question, theory) != answer(question, without_it(theory))
        for theory in theories
        if theory != without_it(theory)
        for question in QUESTIONS
    )


def both_readings(text):
    with suppress(InputError):
        yield parse_problem(text + "\nx = y", syntax="tamarin").theory
        yield parse_theory(f"theory T begin\n{text}\nend")


@pytest.mark.scaled
def test_repr_and_pickles_keep_a_theory_and_joining_keeps_its_laws():
    for theory in sample():
        for same in from_repr(theory), pickle.loads(pickle.dumps(theory)), theory | theory:
            assert (same, hash(same), repr(same)) == (theory, hash(theory), repr(theory))
        assert theory | Theory() == Theory() | theory == theory


def test_tamarins_powers_are_diffie_hellman_and_show_that_they_may_be_solved_in_less():
    theory = parse_theory("builtins: diffie-hellman", syntax="tamarin")
    assert repr(theory) == (
        "Theory(use=['projections', 'diffie-hellman'], _notes={'tamarin_powers': True})"
    )
    fragment = unify("X^a =? g", theory=theory).problem.theory
    assert len({theory, fragment, Theory(theory.use), Theory(fragment.use)}) == 4


def test_the_layout_of_a_model_does_not_count_but_its_quoted_names_do():
    def theory(name, blank):
        return parse_theory(f"theory T begin macros:{blank}m(x) = <x, '{name}'>{blank}end")

    assert theory("a;  b", " ") == theory("a;  b", "  // a comment\n  ")
    assert theory("a;  b", " ") != theory("a; b", " ") != theory("a;b", " ")


def test_a_problem_equals_its_text_though_that_leaves_out_the_notes():
    text = "builtins: diffie-hellman\nequations: swap(x, y) = swap(y, x)\nx^~a = y"
    problem = parse_problem(text, syntax="tamarin")
    again = parse_problem(str(problem))
    assert (again, hash(again)) == (problem, hash(problem))
    assert again.theory != problem.theory


def test_the_declarations_of_a_model_are_read_once_for_all_questions(monkeypatch):
    theory = parse_theory("theory T begin functions: once/0 equations: d(e(m)) = m end")
    rules, read_rule = [], TheoryStatements.read_rule
    monkeypatch.setattr(TheoryStatements, "read_rule", lambda *a: rules.append(read_rule(*a)))
    for name in "xyz":
        assert len(unify(f"d({name}) = once", theory=theory, syntax="tamarin")) == 1
    assert len(rules) == 1
