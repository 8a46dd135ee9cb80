"""What a run of the combination did, for `--explain`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from math import factorial

from xorunify.combination.choices import Choices
from xorunify.combination.component import Component, Restriction
from xorunify.combination.identification import Identified
from xorunify.combination.purification import Purified
from xorunify.combination.standard import STD
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.signature import Signature
from xorunify_normalize.terms.term import Term, Var

# Counts are exact below _MANY. With _CAP variables every number of choices is beyond it.
_MANY = 10**15
_CAP = 60
_VARIANTS_SHOWN = 8
_NONE = "sigma_std: none, so the problem has no unifier"


@dataclass
class Report:
    """Counts the choices tried, and those that the general algorithm has at the same points."""

    choices: Choices | None = None  # Only a run that is to be explained pays for these.
    purified: Purified | None = None
    identifications: int = 0
    index_choices: int = 0
    orderings: int = 0
    possible_index_choices: int = 0
    possible_orderings: int = 0
    narrowing: bool = False
    variants: int = 0
    first_variants: list[Mapping[Var, Term]] = field(default_factory=list)
    variants_exhausted: bool = False

    def variant(self, sigma_std: Mapping[Var, Term]) -> None:
        self.variants += 1
        if self.variants <= _VARIANTS_SHOWN:
            self.first_variants.append(sigma_std)

    def identification(self, identified: Identified) -> None:
        self.identifications += 1
        self.possible_index_choices += 1 << min(len(identified.shared), _CAP)
        if self.choices and self.choices.has_room():
            self.choices.identification(identified)

    def index_choice(self, identified: Identified, indices: Mapping[Var, Component]) -> None:
        self.index_choices += 1
        self.possible_orderings += factorial(min(len(identified.shared), _CAP))
        if self.choices and self.choices.has_room():
            self.choices.indices(identified, indices)

    def ordering(
        self,
        identified: Identified,
        indices: Mapping[Var, Component],
        ordering: Sequence[Var],
        found: int,
    ) -> None:
        self.orderings += 1
        if self.choices and self.choices.has_room():
            self.choices.ordering(identified, indices, ordering, found)

    def lines(self, signature: Signature, *, optimized: bool) -> list[str]:
        """Only `optimized` has a σ_std, and identifications of their own for each variant."""
        if self.purified is None:
            return []
        lines: list[str] = []
        for theory, equations in self.purified.parts.items():
            shown = (
                f"{brief(s, signature=signature)} =? {brief(t, signature=signature)}"
                for s, t in equations
            )
            lines += _section(f"purified problem, {theory.name} part", shown)
        if self.narrowing:
            lines += self._variant_lines(signature, has_sigma_std=optimized)
        elif optimized:
            mgus = STD.unifiers(self.purified.parts[STD], Restriction(), unlimited)
            lines += _section("sigma_std", _bindings(mgus[0], signature)) if mgus else [_NONE]
        shared = self.purified.shared
        return [
            *lines,
            f"shared variables: {' '.join(x.name for x in shared) or 'none'}",
            f"identifications: {self.identifications:,} tried, in all variants together"
            if self.narrowing and optimized  # Then Bell's number is no bound.
            else _tally("identifications", self.identifications, _bell(min(len(shared), _CAP))),
            _tally("index choices", self.index_choices, self.possible_index_choices),
            _tally("orderings", self.orderings, self.possible_orderings),
            *self._choice_lines(),
        ]

    def _choice_lines(self) -> list[str]:
        if self.choices is None:
            return []
        shown = self.choices.lines
        more = self.identifications + self.index_choices + self.orderings - len(shown)
        return [*shown, f"further choices, not shown: {more:,}"] if more else shown

    def _variant_lines(self, signature: Signature, *, has_sigma_std: bool) -> list[str]:
        count, title = self.variants, "sigma_std of variant" if has_sigma_std else "variant"
        if self.variants_exhausted and not count and has_sigma_std:
            return [_NONE]
        so_far = "" if self.variants_exhausted else " so far"
        lines = [f"variants of the std part, by narrowing: {count:,}{so_far}"]
        for number, sigma_std in enumerate(self.first_variants, 1):
            lines += _section(f"{title} {number}", _bindings(sigma_std, signature))
        if count > _VARIANTS_SHOWN:
            lines.append(f"variants not shown: {count - _VARIANTS_SHOWN:,}")
        return lines


def _bindings(sigma: Mapping[Var, Term], signature: Signature) -> list[str]:
    return [
        f"{x} -> {brief(term, signature=signature)}" for x, term in sigma.items() if term is not x
    ]


def _section(title: str, items: Iterable[str]) -> list[str]:
    lines = [f"  {item}" for item in items]
    return [f"{title}:", *lines] if lines else [f"{title}: empty"]


def _tally(title: str, tried: int, possible: int) -> str:
    skipped = f"{possible - tried:,}" if possible - tried < _MANY else "over 10^15"
    return f"{title}: {tried:,} tried, {skipped} skipped"


def _bell(size: int) -> int:
    """The number of partitions, by Bell's triangle."""
    row = [1]
    for _ in range(size):
        row = list(accumulate(row, initial=row[-1]))
    return row[0]
