"""The first choices of a run, each with its outcome, for `--explain`.

A failure is charged to the earliest choice after which one of the two parts has no unifier. To find
that choice, this module solves the parts once more, which the algorithms themselves do not need.
"""

from collections.abc import Iterable, Mapping, Sequence

from xorunify.combination.component import Component, Restriction
from xorunify.combination.identification import Identified
from xorunify.model.output import plural
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Var, sides_of, variables

MOST_CHOICES = 100
_ABOVE = "fails for the reason above"


class Choices:
    """`lines` has a line for each choice, indented under the choice that it follows."""

    def __init__(self, tick: Tick) -> None:
        self.lines: list[str] = []
        self._tick = tick
        self._identification_fails = self._indices_fail = False

    def has_room(self) -> bool:
        return len(self.lines) < MOST_CHOICES

    def identification(self, identified: Identified) -> None:
        blocks: dict[int, list[Var]] = {}
        for x, leader in zip(identified.purified.shared, identified.partition, strict=True):
            blocks.setdefault(leader, []).append(x)
        equal = ", ".join(_names(block, " = ") for block in blocks.values() if block[1:])
        theory = self._failing(identified, {}, ())
        self._identification_fails = theory is not None
        outcome = f": fails, since the {theory.name} part has no unifier" if theory else ""
        self.lines.append(f"identify {equal or 'nothing'}{outcome}")

    def indices(self, identified: Identified, indices: Mapping[Var, Component]) -> None:
        outcome = f": {_ABOVE}" if self._identification_fails else ""
        if not outcome and (theory := self._failing(identified, indices, ())):
            held = variables(sides_of(identified.part(theory)))
            constants = _names(x for x in held if indices.get(x, theory) is not theory)
            outcome = f": fails, since the {theory.name} part has no unifier that fixes {constants}"
        self._indices_fail = bool(outcome)
        chosen = (
            f"{each.name} for {_names(x for x in indices if indices[x] is each) or 'none'}"
            for each in identified.purified.parts
        )
        self.lines.append(f"  index {', '.join(chosen)}{outcome}")

    def ordering(
        self,
        identified: Identified,
        indices: Mapping[Var, Component],
        ordering: Sequence[Var],
        found: int,
    ) -> None:
        outcome = f"gives {plural(found, 'unifier')}" if found else _ABOVE
        is_to_blame = not (found or self._indices_fail)
        if is_to_blame and (theory := self._failing(identified, indices, ordering)):
            outcome = f"fails, since no unifier of the {theory.name} part respects it"
        self.lines.append(f"    order {_names(ordering, ' < ') or 'nothing'}: {outcome}")

    def _failing(
        self, identified: Identified, indices: Mapping[Var, Component], ordering: Sequence[Var]
    ) -> Component | None:
        for theory in identified.purified.parts:
            restriction = Restriction.of(theory, indices, ordering)
            if not theory.unifiers(identified.part(theory), restriction, self._tick):
                return theory
        return None


def _names(shown: Iterable[Var], between: str = " ") -> str:
    return between.join(x.name for x in shown)
