"""Writes a set of variants as text or as JSON, in forms that read back beside their term."""

from collections.abc import Iterator, Sequence

from xorunify.model.output import Notation, legible
from xorunify.model.problem import Problem
from xorunify.model.variant import Variant, terms_of, variant_fields, variant_text
from xorunify_normalize.limits import Tick

# A printer's set-up cannot be interrupted. And one printer for thousands of small variants would
# take them for a huge term, and hide each shared sum behind a `let`.
_PER_PRINTER = 100


def lines(problem: Problem, variants: Sequence[Variant], tick: Tick) -> list[str]:
    written: list[str] = []
    for notation, batch in _batches(problem, variants, tick):
        written += [*notation.preamble(), *(variant_text(variant, notation) for variant in batch)]
    return legible(problem, written)


def fields(problem: Problem, variants: Sequence[Variant], tick: Tick) -> dict[str, object]:
    lets: dict[str, str] = {}
    written: list[object] = []
    for notation, batch in _batches(problem, variants, tick):
        lets |= notation.definitions()
        written += (variant_fields(variant, notation) for variant in batch)
    return {**({"let": lets} if lets else {}), "variants": written}


def _batches(
    problem: Problem, variants: Sequence[Variant], tick: Tick
) -> Iterator[tuple[Notation, Sequence[Variant]]]:
    defined: list[str] = []
    for first in range(0, len(variants), _PER_PRINTER):
        tick()
        batch = variants[first : first + _PER_PRINTER]
        notation = Notation(problem, *map(terms_of, batch), reserved=defined)
        defined += notation.lets
        yield notation, batch
