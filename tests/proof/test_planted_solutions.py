"""No step that the checker accepts loses a solution: some child of its state still has it."""

import inspect
import random
import textwrap
from collections import Counter
from typing import get_args

import pytest

from tests.proof.random_steps import Steps
from tests.proof.solutions import Solution
from tests.support import count
from tests.theories import LATER_THEORIES, THEORIES, distinct_problems, rule_set
from xorunify import Substitution, Theory
from xorunify.model.problem import nodes
from xorunify.proof import atoms, bags, checker, exponents, model, narrowing, powers, products
from xorunify.proof.state import Broken, State, first_state
from xorunify_normalize.limits import unlimited

SETTINGS = {
    "plain": Theory(),
    "generated rules": rule_set,
    **{name: THEORIES[name] for name in ("sorts", "block-cipher", "inverse-key", "everything")},
    "exponentiation": THEORIES["exponentiation"],
    **LATER_THEORIES,
}
STEPS = 60


def children(node, state):
    kinds = {
        atoms: model.OnAtoms,
        narrowing: model.OnRules,
        powers: model.OnPowers,
        bags: model.OnBags,
    }
    kinds |= {products: model.OnProducts, exponents: model.OnExponents}
    (module,) = (module for module, kind in kinds.items() if isinstance(node, kind))
    return [child.copy() for _, child in module.rule(node, state.copy())]


def walk(problem, planted, generator, accepted):
    state = first_state(problem, nodes(problem), unlimited)
    solution = Solution(problem.theory, {})
    solution.values.update(enumerate(solution.normal(planted.apply(t)) for t in nodes(problem)))
    assert solution.solves(state)
    for _ in range(STEPS):
        node = Steps(state, generator).any()
        try:
            cases = children(node, state)
        except Broken:
            continue
        accepted[type(node)] += 1
        found = [(c, solution.extended(node, state, c, i)) for i, c in enumerate(cases)]
        keeping = [(child, kept) for child, kept in found if kept and kept.solves(child)]
        assert keeping, f"{node} loses the solution {planted} of\n{problem}"
        state, solution = generator.choice(keeping)
    assert_a_leaf_covers(problem, state, solution, generator)


def assert_a_leaf_covers(problem, state, solution, generator):
    columns = {x: nodes(problem).index(x) for x in problem.variables}
    leaf = Steps(state, generator).leaf(columns)
    try:
        values = checker.values(leaf, state, columns)
    except Broken:
        return
    parameters = (d for d in leaf.definitions if isinstance(d, model.Parameter))
    given = {x: solution.values[column] for x, column in columns.items() if x.sort}
    instance = Substitution(given | {x: solution.of(vector) for x, vector in parameters})
    for x, column in columns.items():
        assert solution.normal(instance.apply(values[x])) is solution.values[column], "loses"


def run(setting, number):
    accepted, generator = Counter(), random.Random(0)
    for problem, planted in distinct_problems(SETTINGS[setting], number, planted=True):
        walk(problem, planted, generator, accepted)
    return accepted


@pytest.mark.scaled
def test_no_accepted_step_loses_a_planted_solution():
    accepted = sum((run(setting, count(40, 500)) for setting in SETTINGS), Counter())
    print(f"{len(SETTINGS) * count(40, 500):,} problems, {accepted.total():,} accepted steps")
    # A rule without children is never right about a state that has a solution.
    closing = {
        model.Parity,
        model.Clash,
        model.Redex,
        model.Zero,
        model.Loop,
        model.Starve,
        model.Pairs,
    }
    assert set(accepted) == set(get_args(model.Node)) - closing - {model.Leaf, model.Excluded}


MUTANTS = {
    "a cycle's arguments leak into the rows": (
        "plain",
        atoms,
        "pairs_of_cycle",
        "state.rows.copy()",
        "state.rows",
    ),
    "a cycle uses the arguments of all atoms": (
        "plain",
        atoms,
        "pairs_of_cycle",
        "atom, _ in witnesses",
        "atom in state.atoms",
    ),
    "a flip orients the twin": (
        "plain",
        atoms,
        "rule",
        "  _flip(state, atom)\n",
        "  state.rigid |= {_flip(state, atom)}\n",
    ),
    "a case's own pair differs": (
        "plain",
        atoms,
        "split",
        "yield child",
        "case.different |= {frozenset(pair)}; yield child",
    ),
    "an atom clashes with itself": ("plain", State, "differences", "pair[0] != pair[1]", "True"),
    "sorted variables are constants": (
        "sorts",
        atoms,
        "rule",
        ".is_constant",
        ".name is not None",
    ),
    "a destructor is injective": (
        "block-cipher",
        State,
        "merge",
        "if injective else",
        "if True else",
    ),
    "an inverse in a left side is rigid": (
        "inverse-key",
        narrowing,
        "_rewritten",
        "part.symbol != INV",
        "True",
    ),
    "a redex need not be rigid": (
        "block-cipher",
        narrowing,
        "_require_redex",
        "part.symbol == INV",
        "True",
    ),
    "a power is injective": (
        "exponentiation",
        State,
        "differences",
        "a.has_own_arguments",
        "a.name is None",
    ),
    "every factor stays": ("exponentiation", powers, "_staying", "n * m >= 0", "True"),
    "a root is a power": ("exponentiation", powers, "raised", "n > 0", "True"),
    "each case of least assumes all the others": (
        "exponentiation",
        powers,
        "rule",
        "in vectors}",
        "in vectors for low in vectors}",
    ),
    "a bag is injective": ("multisets", State, "differences", "a.has_own_arguments", "True"),
    "a bag is a single": ("multisets", bags, "_shared", "require(is_single,", "require(True,"),
    "all singles differ": ("multisets", bags, "_walk", "heads[i] == heads[j]", "False"),
    "a walk starts from the last unknown": (
        "multisets",
        bags,
        "_walk",
        "range(vector[0], count)",
        "range(vector[-1] + 1, count)",
    ),
    "a part is gathered once": (
        "multisets",
        bags,
        "_held_by",
        "for j in sharing",
        "for j in {*sharing.solutions[part]} or sharing",
    ),
    "a filled part empties its neighbours": (
        "multisets",
        bags,
        "_filled",
        "singles.isdisjoint",
        "{*solutions[node.part]}.isdisjoint",
    ),
    "a product is a factor": ("diffie-hellman", products, "_is_factor", "!= PRODUCT", "!= ''"),
    "a square is no multiple": (
        "diffie-hellman",
        products,
        "_not_the_largest",
        "not tally.modulus and",
        "",
    ),
    "any product is too small": (
        "diffie-hellman",
        products,
        "rule",
        "a, _ in witnesses",
        "a in state.atoms",
    ),
    "a quotient is a product": ("diffie-hellman", products, "multiplied", "n > 0", "True"),
    "neutral is no fixed point": (
        "diffie-hellman",
        exponents,
        "rule",
        "yield neutral, fixed",
        "pass",
    ),
    "every power moves": (
        "diffie-hellman",
        exponents,
        "rule",
        "state.is_nonzero(start ^ end)",
        "True",
    ),
    "members pair off with nothing": (
        "diffie-hellman",
        exponents,
        "_require_left_over",
        "require(alone,",
        "require(True,",
    ),
}


@pytest.mark.parametrize(("setting", "owner", "name", "old", "new"), MUTANTS.values(), ids=MUTANTS)
def test_the_property_catches_an_unsound_checker(setting, owner, name, old, new, monkeypatch):
    function = getattr(owner, name)
    source, names = textwrap.dedent(inspect.getsource(function)), dict(function.__globals__)
    assert source.count(old) == 1
    exec(source.replace(old, new).replace("strict=True", "strict=False"), names)
    monkeypatch.setattr(owner, name, names[name])
    with pytest.raises(AssertionError, match="loses"):
        run(setting, 500)
