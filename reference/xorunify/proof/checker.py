"""The proof checker. It does no search, and shares nothing with the solvers but terms.

The unifiers of the problem are the solutions of the first state. Each rule shows that a solution
of its state is a solution of one of its children's, or at a leaf, that it is an instance of a
listed unifier. docs/internals/proof-rules.md has the arguments in full.
"""

from collections.abc import Mapping, Sequence

from xorunify.model.problem import sides
from xorunify.proof import atoms, bags, exponents, model, narrowing, powers, products
from xorunify.proof.model import Proof, Sum, Vector
from xorunify.proof.state import POWER, PRODUCT, Broken, Children, State, add, first_state, require
from xorunify_normalize.direct import normalizer
from xorunify_normalize.errors import ProofError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import App, Equation, Term, Var, equations_of, xor
from xorunify_normalize.theory.theory import has_products


def check_proof(proof: Proof, tick: Tick) -> None:
    """Returns only if the proof's unifiers are sound and complete. Else raises ProofError."""
    _Checker(proof, tick).run()


class _Checker:
    def __init__(self, proof: Proof, tick: Tick) -> None:
        self._proof, self._problem, self._tick = proof, proof.problem, tick
        self._column = {term: column for column, term in enumerate(proof.terms)}
        # Each has two terms, whether they must be equal or differ, and the error if they do not.
        self._obligations: list[tuple[Equation, bool, str]] = []

    def run(self) -> None:
        self._walk()
        self._confirm()

    def _walk(self) -> None:
        stack = [("the proof", self._claim())]
        unused = dict(enumerate(self._proof.nodes))
        while stack:
            self._tick()
            place, children = stack[-1]
            try:
                if (child := next(children, None)) is None:
                    stack.pop()
                    continue
                number, state = child
                # Using each node once makes the proof a finite tree.
                require(number in unused, f"its child {number} is missing, or used twice")
            except Broken as broken:
                raise ProofError(f"{place}: {broken}") from None
            node = unused.pop(number)
            place = f"node {number} ({type(node).__name__.lower()})"
            stack.append((place, self._rule(node, state, place)))

    def _confirm(self) -> None:
        pairs = [pair for pair, _, _ in self._obligations]
        holds = normalizer.hold(pairs, self._problem.theory, self._tick)
        for (_, must, cause), does in zip(self._obligations, holds, strict=True):
            if must != does:
                raise ProofError(cause)

    def _claim(self) -> Children:
        """Soundness: each listed unifier must solve the problem. The tree shows completeness."""
        count = len(self._problem.equations)
        for number, unifier in enumerate(self._proof.unifiers):
            _require_well_sorted(unifier)
            terms = substitute(unifier, sides(self._problem), self._tick)
            for i, pair in enumerate(equations_of(terms)):
                which = f"equation {i}" if i < count else f"disequation {i - count}"
                self._obligations.append((pair, i < count, f"unifier {number} fails {which}"))
        yield 0, first_state(self._problem, self._proof.terms, self._tick)

    def _rule(self, node: model.Node, state: State, place: str) -> Children:
        """Tests the node's conditions, and yields each child with its state."""
        if isinstance(node, model.Loop | model.Power | model.OnProducts | model.OnExponents):
            is_for_products = not isinstance(node, model.OnPowers)
            require(is_for_products == has_products(state.theory), "the theory lacks this rule")
        if isinstance(node, model.OnAtoms):
            yield from atoms.rule(node, state)
        elif isinstance(node, model.OnRules):
            yield from narrowing.rule(node, state)
        elif isinstance(node, model.OnPowers):
            yield from powers.rule(node, state)
        elif isinstance(node, model.OnBags):
            yield from bags.rule(node, state)
        elif isinstance(node, model.OnProducts):
            yield from products.rule(node, state)
        elif isinstance(node, model.OnExponents):
            yield from exponents.rule(node, state)
        elif isinstance(node, model.Leaf):
            self._leaf(node, values(node, state, self._variables()), place)
        else:
            self._excluded(node, values(node, state, self._variables()), place)

    def _variables(self) -> dict[Var, int]:
        return {x: self._column[x] for x in self._problem.variables}

    def _leaf(self, leaf: model.Leaf, found: Mapping[Var, Term], place: str) -> None:
        require(leaf.unifier < len(self._proof.unifiers), f"there is no unifier {leaf.unifier}")
        _require_well_sorted(leaf.matcher)
        general = [self._proof.unifiers[leaf.unifier].get(x, x) for x in found]
        instances = substitute(leaf.matcher, general, self._tick) if leaf.matcher else general
        for (x, value), instance in zip(found.items(), instances, strict=True):
            if value is not instance:
                cause = f"the matcher does not turn unifier {leaf.unifier} into it at {x.name}"
                self._obligations.append(((value, instance), True, f"{place}: {cause}"))

    def _excluded(self, leaf: model.Excluded, found: Mapping[Var, Term], place: str) -> None:
        number, disequations = leaf.disequation, self._problem.disequations
        require(number < len(disequations), f"there is no disequation {number}")
        left, right = substitute(found, disequations[number], self._tick)
        self._obligations.append(((left, right), True, f"{place}: disequation {number} may hold"))


def _require_well_sorted(bindings: Mapping[Var, Term]) -> None:
    for x, term in bindings.items():
        require(x.sort in (None, term.sort), f"{x.name} is bound to what is no name of its sort")


def values(
    leaf: model.Leaf | model.Excluded, state: State, columns: Mapping[Var, int]
) -> dict[Var, Term]:
    """Returns a substitution of which each solution of the state is an instance.

    Each definition gives a vector, and a term over the parameters that has the vector's value.
    """
    defined: list[tuple[Vector, Term]] = []
    parameters: set[Var] = set()

    def total(summands: Sum) -> tuple[Vector, Term]:
        require(all(i < len(defined) for i in summands), "a definition is used too early")
        return add(defined[i][0] for i in summands), xor(*(defined[i][1] for i in summands))

    def term_for(vector: Vector, summands: Sum) -> Term:
        found, term = total(summands)
        require(found ^ vector in state.rows, "a sum of definitions does not follow")
        return term

    def application(column: int, args: Sequence[Sum]) -> Term:
        symbol, arguments, name, _ = state.atom(column)
        require(
            symbol not in (POWER, PRODUCT) and len(args) == len(arguments),
            "the arguments do not fit",
        )
        return name or App(symbol, *map(term_for, arguments, args))

    for definition in leaf.definitions:
        state.rows.tick()
        match definition:
            case model.Parameter(x, vector):
                require(x.sort is None, "a parameter has a sort")
                require(x not in parameters, "two parameters share a name")
                parameters.add(x)
                defined.append((vector, x))
            case model.Application(column, args):
                defined.append((frozenset([column]), application(column, args)))
            case model.Raising(path, args, numbers):
                defined.append(powers.raised(path, list(map(total, args)), numbers, state))
            case model.Multiplying(_, args):
                require(has_products(state.theory), "the theory has no products")
                defined.append(products.multiplied(definition, list(map(total, args)), state))
    require(leaf.values.keys() >= columns.keys(), "a variable has no value")
    return {x: term_for(frozenset([column]), leaf.values[x]) for x, column in columns.items()}
