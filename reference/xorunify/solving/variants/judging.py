"""Judges a claimed set of variants: whether it is sound, complete and minimal."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from xorunify.model.problem import Problem
from xorunify.model.variant import Variant, VariantVerdict, terms_of
from xorunify.model.verdict import Redundant
from xorunify.rewriting.solutions import index_of_variants
from xorunify.solving.variants import soundness
from xorunify.solving.variants.computing import Computation
from xorunify_normalize import equality
from xorunify_normalize.errors import LimitError, VerificationError
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.modulo.nodes import Node, Row, variables
from xorunify_normalize.modulo.translation import read, write_anew
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import Term, Var, name_of
from xorunify_normalize.theory.gaps import require_no_gap

# Names in an answer take their meaning from its problem, so reading waits until that is known.
Claimed: TypeAlias = Callable[[Problem, Tick], list[Variant]]


def judge(
    problem: Problem,
    claimed: Claimed,
    budget: Budget,
    *,
    require_complete: bool = True,
    require_minimal: bool = False,
) -> VariantVerdict:
    """Raises InputError if the answer cannot be read. At a limit, the rest stays undecided."""
    known = VariantVerdict(
        problem=problem, require_complete=require_complete, require_minimal=require_minimal
    )
    try:
        for finding in _findings(known, claimed, budget):
            known = finding
    except LimitError as error:
        return replace(known, limit=str(error))
    return known


def _findings(known: VariantVerdict, claimed: Claimed, budget: Budget) -> Iterator[VariantVerdict]:
    """Yields the verdict each time that it grows. An answer that is no variant covers nothing."""
    problem, tick = known.problem, budget.tick
    ours = Computation(problem, budget)
    given = [
        Variant(variant.term, variant.substitution.restrict(problem.variables))
        for variant in claimed(problem, tick)
    ]
    require_no_gap((term for variant in given for term in terms_of(variant)), problem.theory)
    budget.phase = "checking soundness"
    faults = {f.index: f for f in soundness.faults(problem, given, equality.normal_forms, tick)}
    yield (known := replace(known, sound=not faults, unsound=next(iter(faults.values()), None)))
    answer = _Answer(problem, ours, {n: v for n, v in enumerate(given) if n not in faults})
    is_ours = False
    if known.require_complete:
        reference = ours.variants("cases", minimize=True, verify=False)
        budget.phase = "checking completeness"
        missed = answer.first_missed(reference)
        # If none is missed, each of ours is an instance of a variant, and so is verified already.
        soundness.confirm(problem, [missed] if missed else [], tick)
        yield (known := replace(known, complete=missed is None, missed=missed))
        is_ours = missed is None and len(reference) == len(given)  # All minimal sets have one size.
    budget.phase = "checking minimality"
    redundant = None if is_ours else answer.first_redundant()
    if redundant or not faults:
        yield replace(known, minimal=redundant is None, redundant=redundant)


class _Answer:
    """The true variants of an answer, by their positions in it."""

    def __init__(self, problem: Problem, work: Computation, variants: dict[int, Variant]) -> None:
        self._problem, self._frame, self._algebra = problem, work.frame, work.algebra
        self._nodes: dict[Term, Node] = {}
        self._positions, self._rows = list(variants), self._read(list(variants.values()))
        self._index = index_of_variants(self._algebra, self._rows)

    def _read(self, variants: Sequence[Variant]) -> list[Row]:
        terms: list[Term] = []
        for variant in variants:
            self._algebra.tick()
            bound = dict(variant.substitution.items())
            terms += [bound.get(x, x) for x in self._problem.variables]
            terms += self._frame.inside(variant.term)
        width = len(self._problem.variables) + len(self._frame.roots)
        nodes = read(self._algebra, terms, self._nodes)
        return [nodes[n * width : (n + 1) * width] for n in range(len(variants))]

    def first_missed(self, reference: Sequence[Variant]) -> Variant | None:
        """Most claimed variants are renamings of ours, so looking them up saves the matching."""
        rows = self._read(reference)
        theirs, ours = (list(map(self._index.key, side)) for side in (self._rows, rows))
        common = set(theirs).intersection(ours)
        self._require_covered([n for n, key in enumerate(theirs) if key not in common], rows)
        for variant, row, key in zip(reference, rows, ours, strict=True):
            if key not in common and self._index.generalization(row) is None:
                return variant
        return None

    def _require_covered(self, numbers: Sequence[int], reference: Sequence[Row]) -> None:
        """Our set has no proof, so each true variant that a user brings serves as a test of it."""
        index = index_of_variants(self._algebra, reference if numbers else [])
        for number in numbers:
            if index.generalization(self._rows[number]) is None:
                raise VerificationError(
                    f"xorunify's own set misses variant {self._positions[number] + 1} of the "
                    "answer; please report this bug with the term"
                )

    def first_redundant(self) -> Redundant | None:
        for special, general, matcher in self._index.redundancies():
            known = {node: term for term, node in reversed(self._nodes.items())}
            own, fresh = (
                variables(self._rows[general]),
                fresh_names("V", {*map(name_of, self._nodes)}),
            )
            terms = write_anew(self._algebra, [*own, *map(matcher.__getitem__, own)], known, fresh)
            pairs = zip(terms, terms[len(own) :], strict=False)
            bindings = {x: value for x, value in pairs if isinstance(x, Var)}
            return Redundant(
                self._positions[special], self._positions[general], Substitution(bindings)
            )
        return None
