"""A problem together with a complete set of its unifiers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import final, overload

from xorunify.model.output import BY_NARROWING, heading, unifier_lines
from xorunify.model.problem import Problem, nodes
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import PrettyPrinter
from xorunify_normalize.theory.theory import cause_beyond


@final
@dataclass(frozen=True)
class Solution(Sequence[Substitution]):
    """A complete set of unifiers, as a sequence. It is empty iff the problem has no unifier.

    `proof` is the text of a proof file, if one was asked for. `complete` is False only where
    `max_unifiers` stopped the search, or where a pickle of release 1.1 is about a smaller theory.
    """

    problem: Problem
    _unifiers: tuple[Substitution, ...]
    proof: str | None = field(default=None, compare=False)
    complete: bool = True
    _remarks: tuple[str, ...] = field(default=(), compare=False, kw_only=True)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings of the problem, after those of any proof file that this was read from."""
        return (*self._remarks, *self.problem.warnings)

    @overload
    def __getitem__(self, index: int) -> Substitution: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Substitution]: ...
    def __getitem__(self, index: int | slice) -> Substitution | Sequence[Substitution]:
        return self._unifiers[index]

    def __iter__(self) -> Iterator[Substitution]:
        return iter(self._unifiers)

    def __len__(self) -> int:
        return len(self._unifiers)

    def __reduce__(self) -> tuple[object, ...]:
        fields = self.problem, self._unifiers, self.proof, self.complete
        return Solution, fields, {"_remarks": self._remarks} if self._remarks else None

    def __str__(self) -> str:
        lines = unifier_lines(self.problem, self._unifiers)
        if not self.complete:
            lines.append("# this set is not known to be complete: there may be more")
        elif not lines:
            lines.append("no unifier")
        if cause_beyond(nodes(self.problem), self.problem.theory):
            lines.append(f"# found {BY_NARROWING}")
        return "\n".join([*heading(self.problem), *lines])

    def __repr__(self) -> str:
        return f"<Solution {list(self._unifiers)}{'' if self.complete else ', not complete'}>"

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        unifiers = "".join(f"Substitution({dict(unifier)!r}), " for unifier in self._unifiers)
        stopped = "" if self.complete else ", complete=False"
        printer.text(f"Solution({self.problem!r}, ({unifiers.rstrip()}){stopped})")
