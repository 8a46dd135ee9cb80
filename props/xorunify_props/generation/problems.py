"""Turns hard sums into problems. Purely random ones mostly fail at once, or have one unifier."""

from collections.abc import Sequence

from xorunify import App, Problem, Substitution, Term, Var, inv, xor
from xorunify.model.problem import from_sides
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import equations_of, sides_of, subterms
from xorunify_normalize.theory.theory import (
    ac_symbols,
    commutative_symbols,
    has_powers,
    has_products,
)
from xorunify_props.generation import (
    hard_bags,
    hard_commuting,
    hard_powers,
    hard_products,
    hard_rules,
    hard_sorts,
    hard_syntactic,
    hard_xor,
    without_xor,
)
from xorunify_props.generation.axioms import rewritten
from xorunify_props.generation.drawing import Choose, Draw
from xorunify_props.generation.editing import mapped, occurrences, replaced, size
from xorunify_props.generation.rewriting import simplified
from xorunify_props.generation.shape import Shape


class Generator:
    """Makes one term or problem."""

    def __init__(self, shape: Shape, choose: Choose) -> None:
        self._shape = shape
        self._theory = shape.theory
        self._draw = Draw(shape, choose)

    def term(self, most: int) -> Term:
        """A term of at most that many symbols. Under a theory, often one that it can simplify."""
        if self._theory and self._draw.choose(2):
            term = self._pattern()
            (instance,) = substitute(self._solution(), [term])
            if fitting := [t for t in (instance, term) if size([t]) <= most]:
                return fitting[0]
        return self._draw.term(most)

    def problem(self, name: str | None = None) -> Problem:
        """A problem that may or may not be solvable."""
        if self._draw.choose(5) > 2 + bool(self._theory):
            return self.planted(name)[0]
        sides = [side for _ in range(self._equations()) for side in self._split(self._hard_sum())]
        return self._finished(sides, None, name)[0]

    def planted(self, name: str | None = None) -> tuple[Problem, Substitution]:
        """A problem and one of its unifiers: each equation sets a term against its instance."""
        solution = self._solution()
        patterns = [self._pattern() for _ in range(self._equations())]
        self._grant_wishes(solution)
        instances = simplified(substitute(solution, patterns), self._theory)
        return self._finished(sides_of(zip(patterns, instances, strict=True)), solution, name)

    def matching(self, name: str) -> Problem:
        """A pattern and a target, which is mostly its instance, and may share variables with it."""
        draw, most = self._draw, self._shape.max_size
        while True:
            solution, pattern = self._solution(), self._pattern()
            self._grant_wishes(solution)
            (pattern,) = self._trimmed([pattern], solution, most // 2)
            target = simplified(substitute(solution, [pattern]), self._theory)
            if draw.choose(4) == 3:  # This is a near miss.
                target = replaced(target, draw.pick([*occurrences(target)])[0], draw.small())
            if draw.choose(3) == 2 and (constant := draw.constant()) not in subterms([pattern]):
                target = mapped(target, {constant: Var(draw.variables[0].name)}.get)
            if size([pattern, *target]) <= most:
                return Problem([(pattern, target[0])], name, theory=self._theory)

    def with_variants(self, name: str) -> Problem:
        """The problem t =? t for a term t whose instances may rewrite."""
        most = self._shape.max_size // 2
        term = self._pattern() if self._draw.choose(4) < 3 else self._draw.term(most)
        return from_sides(self._trimmed([term], {}, most) * 2, name, theory=self._theory)

    def reducible(self, name: str) -> Problem:
        """The problem t =? t for a term t that mostly is not in normal form."""
        draw, shape = self._draw, self._shape
        solution, pattern = self._solution(), self._pattern()
        self._grant_wishes(solution)
        terms = substitute(solution, [pattern])
        if shape.xor and draw.choose(3) == 2:  # Terms that are equal, but not alike, must cancel.
            terms = [xor(*terms, draw.small(), *simplified(terms, self._theory))]
        terms = rewritten(
            terms, draw.choose(4), draw.choose, self._theory, add_xor=shape.xor, add_inv=shape.inv
        )
        return from_sides(self._trimmed(terms, {}, shape.max_size) * 2, name, theory=self._theory)

    def _equations(self) -> int:
        if self._shape.has_only_sums:  # One linear equation is too easy.
            return self._draw.pick([1, 2, 2, 3, 3])
        more = [2, 3, 4] * (self._shape.max_size > 30)
        return self._draw.pick([1, 1, 1] * (1 + bool(self._theory)) + [2] + more)

    def _hard_sum(self, *, half: bool = False) -> list[Term]:
        draw, theory = self._draw, self._theory
        families = [hard_rules.mix] * 3 * bool(hard_rules.applied_rules(theory))
        families += [hard_commuting.mix] * 3 * bool(commutative_symbols(theory))
        families += [hard_powers.mix] * 3 * has_powers(theory)
        families += [hard_products.mix] * 5 * has_products(theory)
        families += [hard_bags.mix] * 4 * bool(ac_symbols(theory))
        families += [hard_sorts.mix] * (1 if families else 3) * bool(theory.sorts)
        plain = hard_xor.mix if self._shape.xor else hard_syntactic.mix
        mix = draw.pick([*families, plain]) if families else plain
        return draw.pick(mix(self._shape))(draw, half)

    def _pattern(self) -> Term:
        summands = self._hard_sum(half=True)
        return xor(*summands) if self._shape.xor else without_xor.pattern(self._draw, summands)

    def _solution(self) -> dict[Var, Term]:
        """A random substitution. It is idempotent, since no bound variable occurs in a value."""
        draw = self._draw
        kept = draw.variables[4 - draw.choose(2) :]
        solution = {x: self._value(kept) for x in draw.variables if not x.sort and x not in kept}
        for variables, constants in self._shape.sorted.values():
            names: list[Term] = [*constants, *(x for x in kept if x in variables)]
            solution |= {x: draw.pick(names) for x in variables if x not in kept}
        self._grant_wishes(solution)
        return solution

    def _value(self, variables: Sequence[Term]) -> Term:
        value = self._draw.term(self._draw.pick([1, 1, 3]), variables)
        return inv(value) if self._shape.inv and self._draw.choose(3) == 2 else value

    def _grant_wishes(self, solution: dict[Var, Term]) -> None:
        for x, wish in self._draw.wishes.items():
            if x in solution and x.sort is None and self._draw.choose(4) < 3:
                wished = [wish] if self._shape.xor else without_xor.unmasked([wish])
                (solution[x],) = substitute(solution, wished)

    def _split(self, summands: list[Term]) -> list[Term]:
        if not self._shape.xor:
            return without_xor.opposed(self._draw, summands)
        cut = 1 + self._draw.choose(len(summands))
        return [xor(*summands[:cut]), xor(*summands[cut:])]

    def _finished(
        self, sides: list[Term], planted: dict[Var, Term] | None, name: str | None
    ) -> tuple[Problem, Substitution]:
        solution = planted or {}
        room = self._shape.max_size - 2 * self._shape.disequations
        sides = self._trimmed(self._disguised(sides), solution, room)
        unequal = self._disequations(sides, planted) if self._shape.disequations else []
        problem = Problem(
            equations_of(sides), name, theory=self._theory, disequations=equations_of(unequal)
        )
        return problem, Substitution({x: solution[x] for x in problem.variables if x in solution})

    def _disguised(self, sides: list[Term]) -> list[Term]:
        """May put an equation under a symbol, or apply axioms. Every unifier remains one."""
        draw, shape = self._draw, self._shape
        if shape.heads and draw.choose(5) == 4:
            symbol, arity = draw.pick(shape.heads)
            others = [draw.small() for _ in range(arity - 1)]
            sides[:2] = [App(symbol, *others, side) for side in sides[:2]]
        if draw.choose(6) == 5:
            steps = 1 + draw.choose(2)
            return rewritten(
                sides, steps, draw.choose, self._theory, add_xor=shape.xor, add_inv=shape.inv
            )
        return sides

    def _trimmed(self, sides: list[Term], solution: dict[Var, Term], room: int) -> list[Term]:
        """Meets the bound by replacing subterms with new variables, so that no draw is wasted.

        That keeps each unifier, with the new variable bound to the subterm's instance.
        """
        fresh = map(Var, fresh_names("N", self._shape.symbols))
        while len(every := list(occurrences(sides))) > room:
            # The deepest subterms go first, so that the structure at the top survives.
            places = [(position, term) for position, term in reversed(every) if term.args]
            if not places:
                del sides[-2:]
                continue
            position, term = self._draw.pick(places[:3])
            variable = next(fresh)
            (solution[variable],) = substitute(solution, [term])
            sides = replaced(sides, position, variable)
        return sides

    def _disequations(self, sides: list[Term], planted: dict[Var, Term] | None) -> list[Term]:
        """Their sides are the problem's own subterms, which its unifiers most often make equal."""
        nodes = subterms(sides)
        unknowns = [term for term in nodes if isinstance(term, Var)] or nodes
        unequal: list[Term] = []
        for _ in range(self._draw.pick([2, 2, 3])):
            other = self._draw.pick([unknowns, [t for t in nodes if not t.args], nodes])
            pair = [self._draw.pick(unknowns), self._draw.pick(other)]
            s, t = simplified(substitute(planted or {}, pair), self._theory)
            if s is not t and size([*sides, *unequal, *pair]) <= self._shape.max_size:
                unequal += pair
        return unequal
