"""Makes a failing problem smaller. It edits terms, so a problem of any origin can be shrunk."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, combinations

from xorunify import ZERO, App, InputError, Problem, Term, Theory, xor
from xorunify.model.problem import from_sides, sides
from xorunify_normalize.terms.names import XOR
from xorunify_normalize.terms.term import is_sum, name_of, subterms, with_args
from xorunify_normalize.theory.theory import variadic_symbols
from xorunify_props.conform.outcome import Outcome
from xorunify_props.conform.tasks import Task
from xorunify_props.generation import Shape
from xorunify_props.generation.editing import holds, mapped, occurrences, replaced, size

_MOST_ATTEMPTS = 2000
_MOST_TIMEOUTS = 4  # Each of these costs the whole time limit.
_MOST_SECONDS = 30


class Effort:
    """What one search for a smaller failure may spend."""

    def __init__(self) -> None:
        self._deadline = time.monotonic() + _MOST_SECONDS
        self._attempts = self._timeouts = 0

    def spend(self, outcome: Outcome) -> Outcome:
        self._attempts += 1
        self._timeouts += outcome.kind.is_slow
        return outcome

    @property
    def is_spent(self) -> bool:
        too_many = self._attempts >= _MOST_ATTEMPTS or self._timeouts >= _MOST_TIMEOUTS
        return too_many or time.monotonic() > self._deadline


def shrinks(
    problem: Problem,
    failure: Outcome,
    attempt: Callable[[Problem], Outcome],
    shape: Shape,
    task: Task,
    effort: Effort,
) -> Iterator[tuple[Problem, Outcome]]:
    """Ever smaller problems in the same theory, for which `attempt` is like the failure."""
    smaller = _smaller_terms if task.is_about_terms else _smaller
    tried: set[Problem] = set()
    candidates = smaller(problem, shape)
    while not effort.is_spent and (candidate := next(candidates, None)) is not None:
        is_new = candidate not in tried and task.is_affordable(candidate)
        if is_new and (outcome := effort.spend(attempt(candidate))).is_like(failure):
            yield candidate, outcome
            candidates = smaller(candidate, shape)
        tried.add(candidate)


def _smaller(problem: Problem, shape: Shape) -> Iterator[Problem]:
    """Smaller problems, the boldest changes first."""
    terms, theory, unequal = sides(problem), problem.theory, len(problem.disequations)
    for i in range(0, len(terms), 2):
        remaining = unequal if i < 2 * len(problem.equations) else unequal - 1
        with suppress(InputError):  # A problem needs one equation or disequation.
            yield from_sides(terms[:i] + terms[i + 2 :], theory=theory, disequations=remaining)
    for edited in _lighter(terms, _simpler_equations(terms), shape, theory):
        with suppress(InputError):  # The edit may give a symbol of the theory another arity.
            yield from_sides(edited, theory=theory, disequations=unequal)


def _smaller_terms(problem: Problem, shape: Shape) -> Iterator[Problem]:
    """The same for a problem t =? t, which must keep that form."""
    for edited in _lighter(sides(problem)[:1], (), shape, problem.theory):
        with suppress(InputError):
            yield from_sides(edited * 2, theory=problem.theory)


def _lighter(
    terms: list[Term], first: Iterable[list[Term]], shape: Shape, theory: Theory
) -> Iterator[list[Term]]:
    bound = _weight(terms)
    unary = [symbol for symbol, arity in shape.heads if arity == 1]
    may_add_xor = shape.xor or holds(terms, XOR)  # The user's problems may lie outside the shape.
    for edited in chain(
        first, _edits(terms, unary), _shorter_bags(terms, variadic_symbols(theory))
    ):
        if _weight(edited) < bound and (may_add_xor or not holds(edited, XOR)):
            yield edited


def _weight(terms: Sequence[Term]) -> tuple[int, int]:
    return size(terms), len(set(map(name_of, subterms(terms))))


def _edits(terms: list[Term], unary: Sequence[str]) -> Iterator[list[Term]]:
    nodes = subterms(terms)
    leaves = list(dict.fromkeys([*(term for term in nodes if not term.args), ZERO]))
    yield from _narrower_symbols(terms, nodes, unary)
    for old in reversed(nodes):
        for new in (*_parts(old), *leaves):
            yield mapped(terms, {old: new}.get)
    for position, old in occurrences(terms):
        for new in (*_parts(old), *leaves):
            yield replaced(terms, position, new)
    # Summands often cancel in twos, so that neither can go alone.
    summands = [(*p, i) for p, t in occurrences(terms) if is_sum(t) for i in range(len(t.args))]
    for first, second in combinations(reversed(summands), 2):
        zeroed = replaced(replaced(terms, first, ZERO), second, ZERO)
        yield mapped(zeroed, _without_zeros)


def _shorter_bags(terms: list[Term], variadic: Sequence[str]) -> Iterator[list[Term]]:
    """Takes an argument from one bag or product, and then from two, such as one on each side."""
    bags = [(position, term) for position, term in occurrences(terms) if name_of(term) in variadic]
    # The deepest come first, so that an edit leaves the places of the later ones as they were.
    edits = [(position, new) for position, bag in reversed(bags) for new in _shorter(bag)]
    yield from (replaced(terms, *edit) for edit in edits)
    for first, second in combinations(edits, 2):
        yield replaced(replaced(terms, *first), *second)


def _shorter(term: Term) -> Iterator[Term]:
    """The sum, bag or product without one argument, or with one flattened."""
    for i, arg in enumerate(term.args):
        for middle in [(), arg.args] if name_of(arg) == name_of(term) else [()]:
            args = [*term.args[:i], *middle, *term.args[i + 1 :]]
            yield args[0] if len(args) == 1 else with_args(term, args)


def _simpler_equations(terms: list[Term]) -> Iterator[list[Term]]:
    for i in range(0, len(terms), 2):
        before, (left, right), after = terms[:i], terms[i : i + 2], terms[i + 2 :]
        for pair in zip(left.args, right.args, strict=False):
            yield [*before, *pair, *after]
        summands = [s for side in (left, right) for s in (side.args if is_sum(side) else [side])]
        if summands:
            yield [*before, summands[0], xor(*summands[1:]), *after]


def _parts(term: Term) -> Iterator[Term]:
    yield from term.args
    if is_sum(term):
        yield from _shorter(term)


def _narrower_symbols(
    terms: list[Term], nodes: list[Term], unary: Sequence[str]
) -> Iterator[list[Term]]:
    """Replaces every g(s, t) by s, or by t, or by f(s) or f(t) for a unary f."""
    arities = {name_of(t): len(t.args) for t in nodes if t.args and name_of(t) != XOR}
    meanings = {name_of(t): len(t.args) for t in nodes}
    wrappers = [None, *(f for f in unary[:1] if meanings.get(f, 1) == 1)]
    for symbol, arity in arities.items():
        for i in range(arity):
            for wrapper in wrappers:
                yield mapped(terms, partial(_projected, symbol, i, wrapper))


def _projected(symbol: str, i: int, wrapper: str | None, term: Term) -> Term | None:
    if name_of(term) != symbol or i >= len(term.args):  # Bags differ in length.
        return None
    return term.args[i] if wrapper is None else App(wrapper, term.args[i])


def _without_zeros(term: Term) -> Term | None:
    return xor(*(s for s in term.args if s is not ZERO)) if is_sum(term) else None
