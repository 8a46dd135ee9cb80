"""No step that the checker accepts loses a solution: some child of its state still has it.

A solution gives each column a normal form. Those come from plain rewriting, not from a solver.
"""

import inspect
import random
import textwrap
from collections import Counter
from functools import cache
from typing import get_args

import pytest

from tests.proofs.random_steps import Steps
from tests.support import count
from tests.theories import LATER_THEORIES, THEORIES, distinct_problems, rule_set
from xorunify import ZERO, App, Substitution, Theory, Var, inv, xor
from xorunify.model.problem import nodes
from xorunify.proof import atoms, bags, checker, model, narrowing, powers
from xorunify.proof.state import POWER, Broken, State, first_state
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.term import name_of, subterms
from xorunify_normalize.theory.theory import is_power, rules_by_symbol
from xorunify_props.generation.editing import size
from xorunify_props.generation.rewriting import simplified

SETTINGS = {
    "plain": Theory(),
    "generated rules": rule_set,
    **{name: THEORIES[name] for name in ("sorts", "block-cipher", "inverse-key", "everything")},
    "exponentiation": THEORIES["exponentiation"],
    **LATER_THEORIES,
}
STEPS = 60


class Solution:
    def __init__(self, theory, values, parts=()):
        self.theory, self.values = theory, values
        self.parts = parts  # A multiset for each solution of the last `share`.

    def normal(self, term):
        return _normal(term, self.theory)

    def of(self, vector):
        return self.normal(xor(*(self.values[column] for column in sorted(vector))))

    def solves(self, state):
        return (
            all(self.of(row) is ZERO for row in state.rows.basis.values())
            and all(self.of(vector) is not ZERO for vector in state.different)
            and all(rank(self.of(low)) <= rank(self.of(high)) for low, high in state.order)
            and all(self.fits(column, atom, state) for column, atom in state.atoms.items())
            and self.is_shared_as(state.sharing)
        )

    def elements(self, symbol, vector):
        value = self.of(vector)
        return Counter(value.args if name_of(value) == symbol else [value])

    def is_shared_as(self, sharing):
        filled = {part: self.elements(sharing.symbol, v) for part, v in sharing.filled}
        decided = set(range(len(self.parts))) - sharing.open
        return all(self.parts[part] == filled.get(part, Counter()) for part in decided)

    def parts_for(self, node):
        """None if the counts of some element are no sum of the listed solutions."""
        held = [self.elements(node.symbol, vector) for vector in node.vectors]
        parts = [Counter() for _ in node.solutions]
        for element in set().union(*held):
            counts = +Counter({j: each[element] for j, each in enumerate(held)})
            for part, solution in zip(parts, map(Counter, node.solutions), strict=True):
                while solution <= counts:
                    counts -= solution
                    part[element] += 1
            if counts:
                return None
        return parts

    def fits(self, column, atom, state):
        value, args = self.values[column], list(map(self.of, atom.arguments))
        if atom.name is not None:
            return value.sort == atom.name.sort and (value is atom.name or not atom.is_constant)
        if atom.symbol == POWER:
            return is_power(value, self.theory) and all(rank(t) < rank(value) for t in args)
        term = App(atom.symbol, *args)
        return value is (term if state.is_rigid(column) and not atom.is_bag else self.normal(term))

    def extended(self, node, parent, child, case):
        """With values for the columns that the step adds, or None if they can have none."""
        new, parts = {}, self.parts
        if isinstance(node, model.Share):
            if (parts := self.parts_for(node)) is None:
                return None
        elif isinstance(node, model.Fill) and case:
            if not (held := list(parts[node.part].elements())):
                return None
            new[node.column] = self.normal(
                App(parent.sharing.symbol, *held) if held[1:] else held[0]
            )
        elif isinstance(node, model.Gather):
            new[node.atom] = self.of(parent.sharing.unknowns[node.unknown])
        elif isinstance(node, model.Flip | model.Orient):
            new[node.atom + parent.size] = self.normal(inv(self.values[node.atom]))
        elif isinstance(node, model.Power):
            link, move = parent.links[abs(node.path[-1])], node.path[-1]
            new[node.atom] = self.values[move] if move > 0 else self.of(link.base)
        elif isinstance(node, model.Narrow) and case:
            atom = parent.atoms[node.atom]
            rule = rules_by_symbol(self.theory)[atom.symbol][case - 1]
            if (matcher := self.matcher(rule.left.args, map(self.of, atom.arguments))) is None:
                return None
            instances = map(
                self.normal, map(matcher.apply, subterms([*rule.left.args, rule.right]))
            )
            new.update(zip(node.instances[case - 1].columns, instances, strict=True))
        values = self.values | {c: new[c] for c in new if c in child.added}
        return Solution(self.theory, values, parts)

    def matcher(self, patterns, values):
        bindings, pending = {}, list(zip(patterns, values, strict=True))
        for pattern, value in pending:
            if isinstance(pattern, Var):
                bindings[pattern] = value
            elif pattern.symbol == "inv":
                pending.append((pattern.args[0], self.normal(inv(value))))
            elif isinstance(value, App) and value.symbol == pattern.symbol:
                pending += zip(pattern.args, value.args, strict=True)
            else:
                return None
        return Substitution(bindings)


@cache
def _normal(term, theory):
    return simplified([term], theory)[0]


@cache
def rank(term):
    """A total order that refines size."""
    return size([term]), repr(term)


def children(node, state):
    kinds = {
        atoms: model.OnAtoms,
        narrowing: model.OnRules,
        powers: model.OnPowers,
        bags: model.OnBags,
    }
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
    closing = {model.Parity, model.Clash, model.Redex, model.Zero, model.Loop, model.Starve}
    assert set(accepted) == set(get_args(model.Node)) - closing - {model.Leaf, model.Excluded}


MUTANTS = {
    "a cycle's arguments leak into the rows": (
        "plain", atoms, "_pairs_of_cycle", "state.rows.copy()", "state.rows",
    ),
    "a cycle uses the arguments of all atoms": (
        "plain", atoms, "_pairs_of_cycle", "atom, _ in witnesses", "atom in state.atoms",
    ),
    "a flip orients the twin": (
        "plain", atoms, "rule", "  _flip(state, atom)\n", "  state.rigid |= {_flip(state, atom)}\n",
    ),
    "a case's own pair differs": (
        "plain", atoms, "_split", "yield child", "case.different |= {frozenset(pair)}; yield child",
    ),
    "an atom clashes with itself": ("plain", State, "differences", "pair[0] != pair[1]", "True"),
    "sorted variables are constants": (
        "sorts", atoms, "rule", ".is_constant", ".name is not None",
    ),
    "a destructor is injective": (
        "block-cipher", State, "merge", "if injective else", "if True else",
    ),
    "an inverse in a left side is rigid": (
        "inverse-key", narrowing, "_rewritten", "part.symbol != INV", "True",
    ),
    "a redex need not be rigid": (
        "block-cipher", narrowing, "_require_redex", "part.symbol == INV", "True",
    ),
    "a power is injective": (
        "exponentiation", State, "differences", "a.has_own_arguments", "a.name is None",
    ),
    "every factor stays": ("exponentiation", powers, "_staying", "n * m >= 0", "True"),
    "a root is a power": ("exponentiation", powers, "raised", "n > 0", "True"),
    "each case of least assumes all the others": (
        "exponentiation", powers, "rule", "in vectors}", "in vectors for low in vectors}",
    ),
    "a bag is injective": ("multisets", State, "differences", "a.has_own_arguments", "True"),
    "a bag is a single": ("multisets", bags, "_shared", "require(is_single,", "require(True,"),
    "all singles differ": ("multisets", bags, "_walk", "heads[i] == heads[j]", "False"),
    "a walk starts from the last unknown": (
        "multisets", bags, "_walk", "range(vector[0], count)", "range(vector[-1] + 1, count)",
    ),
    "a part is gathered once": (
        "multisets", bags, "_held_by",
        "for j in sharing", "for j in {*sharing.solutions[part]} or sharing",
    ),
    "a filled part empties its neighbours": (
        "multisets", bags, "_filled", "singles.isdisjoint", "{*solutions[node.part]}.isdisjoint",
    ),
}  # fmt: skip


@pytest.mark.parametrize(("setting", "owner", "name", "old", "new"), MUTANTS.values(), ids=MUTANTS)
def test_the_property_catches_an_unsound_checker(setting, owner, name, old, new, monkeypatch):
    function = getattr(owner, name)
    source, names = textwrap.dedent(inspect.getsource(function)), dict(function.__globals__)
    assert source.count(old) == 1
    exec(source.replace(old, new).replace("strict=True", "strict=False"), names)
    monkeypatch.setattr(owner, name, names[name])
    with pytest.raises(AssertionError, match="loses"):
        run(setting, 500)
