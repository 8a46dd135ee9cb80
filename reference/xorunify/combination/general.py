"""The general combination algorithm of Baader and Schulz (section 2 of the paper)."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations, product
from typing import TypeAlias

from xorunify.combination.component import Component, Restriction
from xorunify.combination.identification import Identified, partitions
from xorunify.combination.purification import purify
from xorunify.combination.report import Report
from xorunify.model.problem import Problem
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Bindings, unfold
from xorunify_normalize.terms.term import Var

Indices: TypeAlias = Mapping[Var, Component]


def general(
    problem: Problem, first: Component, second: Component, report: Report, tick: Tick
) -> Iterator[Bindings]:
    """A complete set of unifiers modulo the union of two disjoint theories (Theorem 1)."""
    purified = report.purified = purify(problem, first, second, tick)  # Step 1.
    for partition in partitions(len(purified.shared)):  # Step 2.
        identified = Identified(purified, partition)
        report.identification(identified)
        for indices in all_indices(identified):  # Step 3.
            report.index_choice(identified, indices)
            for ordering in permutations(identified.shared):  # Step 4.
                unifiers = solve_and_combine(identified, indices, ordering, tick)  # Steps 5 and 6.
                report.ordering(identified, indices, ordering, len(unifiers))
                yield from unifiers


def all_indices(identified: Identified) -> Iterator[Indices]:
    """Step 3: every way to give each shared variable to one theory."""
    for theories in product(identified.purified.parts, repeat=len(identified.shared)):
        yield dict(zip(identified.shared, theories, strict=True))


def solve_system(
    identified: Identified, theory: Component, indices: Indices, ordering: Sequence[Var], tick: Tick
) -> list[Bindings]:
    """Step 5: solves one theory's part under the linear constant restriction."""
    tick()
    return theory.unifiers(identified.part(theory), Restriction.of(theory, indices, ordering), tick)


def solve_and_combine(
    identified: Identified, indices: Indices, ordering: Sequence[Var], tick: Tick
) -> list[Bindings]:
    """Steps 5 and 6: solves both parts, and combines each pair of their unifiers."""
    complete_sets: list[list[Bindings]] = []
    for theory in identified.purified.parts:
        complete_sets.append(solve_system(identified, theory, indices, ordering, tick))
        if not complete_sets[-1]:
            return []
    return [
        _combine(identified.renaming, first, second, tick)
        for first, second in product(*complete_sets)
    ]


def _combine(renaming: Bindings, first: Bindings, second: Bindings, tick: Tick) -> Bindings:
    """Step 6. Each variable is bound by one theory, and only to lower variables of the other."""
    tick()
    combined = unfold({**renaming, **first, **second})
    assert combined is not None, "the ordering rules out cycles"
    return combined
