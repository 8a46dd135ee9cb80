"""The judgement of an answer, with a witness for each fault."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Literal, Protocol, TypeAlias, final

from xorunify.model import output
from xorunify.model.problem import Problem, nodes
from xorunify_normalize.terms.substitution import Substitution, pasteable
from xorunify_normalize.terms.term import App, Equation, PrettyPrinter, Term, Var
from xorunify_normalize.theory.theory import cause_beyond

Fault: TypeAlias = Literal["equation", "disequation", "sort"]


@final
@dataclass(frozen=True)
class Unsound:
    """The answer at `index` is no unifier: it gives the sides of `equation` these normal forms.

    They differ, unless `kind` is "disequation". For a "sort", `equation` is a binding, `left` its
    variable, and `right` the normal form of its value, which lacks the variable's sort.
    """

    index: int
    answer: Substitution
    equation: Equation
    left: Term
    right: Term
    kind: Fault = "equation"

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(as_python(self))


@final
@dataclass(frozen=True)
class Redundant:
    """The answer at `index` equals, modulo E, that at `general` followed by the matcher."""

    index: int
    general: int
    matcher: Substitution

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(as_python(self))


class Judgement:
    """What verdicts on unifiers and on variants have in common."""

    problem: Problem
    sound: bool | None
    complete: bool | None
    minimal: bool | None
    redundant: Redundant | None
    require_complete: bool
    require_minimal: bool
    limit: str | None
    notes: tuple[str, ...]

    @property
    def status(self) -> Literal["pass", "fail", "undecided"]:
        required = [
            self.sound,
            self.complete if self.require_complete else True,
            self.minimal if self.require_minimal else True,
        ]
        if False in required:
            return "fail"
        return "pass" if all(required) else "undecided"

    @property
    def ok(self) -> bool:
        """Whether the answer is sound and complete, and minimal if that was required."""
        return self.status == "pass"

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings of the problem."""
        return self.problem.warnings

    def __bool__(self) -> bool:
        return self.ok


@final
@dataclass(frozen=True, kw_only=True)
class Verdict(Judgement):
    """`sound`, `complete` and `minimal` are None where a limit was reached first.

    Where one is False, `unsound`, `missed` or `redundant` shows why. A verdict is true iff `ok`.
    If it is `proved`, a checker has accepted a proof that these very unifiers are sound and
    complete. If it is only `certified`, the proof was of xorunify's own.
    """

    problem: Problem
    sound: bool | None = None
    complete: bool | None = None
    minimal: bool | None = None
    unsound: Unsound | None = None
    missed: Substitution | None = None
    redundant: Redundant | None = None
    require_complete: bool = True
    require_minimal: bool = False
    certified: bool = False
    verified_checker: bool = False
    limit: str | None = None
    notes: tuple[str, ...] = ()
    proved: bool = False
    proof: str | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return "\n".join(verdict_lines(self))

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(as_python(self))


def as_python(value: object) -> str:
    """A Python expression in public names, without the fields that have their defaults."""
    if isinstance(value, Substitution):
        return pasteable(value)
    if not is_dataclass(value) or isinstance(value, Problem | Var | App):
        return repr(value)
    given = [f.name for f in fields(value) if f.repr and getattr(value, f.name) != f.default]
    arguments = ", ".join(f"{name}={as_python(getattr(value, name))}" for name in given)
    return f"{type(value).__name__}({arguments})"


class Notation(Protocol):
    """How a verdict's terms are written: as `output.Notation` does, or in another tool's way."""

    def preamble(self) -> list[str]: ...
    def text(self, term: Term, /) -> str: ...
    def substitution(self, bindings: Mapping[Var, Term], /) -> str: ...
    def fields(self) -> dict[str, object]: ...
    def string(self, term: Term, /) -> str: ...
    def bindings(self, bindings: Mapping[Var, Term], /) -> dict[str, str]: ...


def _own_notation(verdict: Verdict) -> Notation:
    """Names are local to a unifier. So a matcher's two sides, which belong to two, are apart."""
    groups: list[list[Term]] = []
    if (unsound := verdict.unsound) is not None:
        answer = unsound.answer
        groups.append([*answer, *answer.values(), *unsound.equation, unsound.left, unsound.right])
    if (missed := verdict.missed) is not None:
        groups.append([*missed, *missed.values()])
    if (redundant := verdict.redundant) is not None:
        groups += [[*redundant.matcher], [*redundant.matcher.values()]]
    return output.Notation(verdict.problem, *groups)


def verdict_lines(
    verdict: Verdict, notation: Notation | None = None, noun: str = "unifier"
) -> list[str]:
    if notation is not None:
        return list(_lines(verdict, notation, noun))
    return output.legible(verdict.problem, list(_lines(verdict, _own_notation(verdict), noun)))


def _lines(verdict: Verdict, notation: Notation, noun: str) -> Iterator[str]:
    unsound = _unsound_lines(verdict.unsound, notation, noun) if verdict.unsound else ()
    missed = None if verdict.missed is None else notation.substitution(verdict.missed)
    both = ", by the verified checker too" * verdict.verified_checker
    whose = "this answer" if verdict.proved else "xorunify's answer"
    basis = f" (a proof of {whose} was checked{both})" if verdict.certified else ""
    if verdict.complete and cause_beyond(nodes(verdict.problem), verdict.problem.theory):
        basis = f" (by comparison with xorunify's {noun}s, found {output.BY_NARROWING})"
    return judgement_lines(verdict, notation, noun, unsound, missed, basis)


def judgement_lines(
    verdict: Judgement,
    notation: Notation,
    noun: str,
    unsound: Iterable[str],
    missed: str | None,
    basis: str,
) -> Iterator[str]:
    """For an unsound answer, completeness and minimality get a line only if they fail too."""
    words = {True: "yes", False: "NO", None: "undecided"}
    is_unsound = verdict.sound is False
    yield from notation.preamble()
    yield f"sound:    {words[verdict.sound]}"
    yield from (f"  {line}" for line in unsound)
    if not is_unsound or verdict.complete is False:
        word = words[verdict.complete] if verdict.require_complete else "not asked"
        yield f"complete: {word}{basis}"
    if missed is not None:
        yield f"  no answer covers the {noun} {missed}"
    if not is_unsound or verdict.minimal is False:
        word = words[verdict.minimal]
        optional = not verdict.minimal and not verdict.require_minimal
        yield f"minimal:  {word.lower()} (not required)" if optional else f"minimal:  {word}"
    if (redundant := verdict.redundant) is not None:
        yield (
            f"  {noun} {redundant.index + 1} is an instance of {noun} "
            f"{redundant.general + 1}, by {notation.substitution(redundant.matcher)}"
        )
    yield from (f"note: {note}" for note in verdict.notes)
    yield f"verdict:  {verdict.status}" + (f" ({verdict.limit})" if verdict.limit else "")


def _unsound_lines(unsound: Unsound, notation: Notation, noun: str) -> Iterator[str]:
    s, t, left, right = map(notation.text, (*unsound.equation, unsound.left, unsound.right))
    yield f"{noun} {unsound.index + 1} is {notation.substitution(unsound.answer)}"
    if unsound.kind == "sort":
        yield f"{s} has the sort {unsound.left.sort}, but becomes {right}, which lacks that sort"
    elif unsound.kind == "disequation":
        yield f"in {s} != {t}"
        yield f"both sides become {left}"
    else:
        yield f"in {s} =? {t}"
        yield f"the left side becomes  {left}"
        yield f"the right side becomes {right}"


def verdict_fields(verdict: Verdict, notation: Notation | None = None) -> dict[str, object]:
    """The verdict as a JSON object, with terms as text."""
    notation = notation or _own_notation(verdict)
    unsound = verdict.unsound and {
        "index": verdict.unsound.index,
        "answer": notation.bindings(verdict.unsound.answer),
        "equation": list(map(notation.string, verdict.unsound.equation)),
        "left": notation.string(verdict.unsound.left),
        "right": notation.string(verdict.unsound.right),
        "kind": verdict.unsound.kind,
    }
    missed = None if verdict.missed is None else notation.bindings(verdict.missed)
    proofs = {"certified": verdict.certified, "verified_checker": verdict.verified_checker}
    proofs |= {"proved": verdict.proved} if verdict.certified else {}
    return judgement_fields(verdict, notation, unsound, missed, proofs)


def judgement_fields(
    verdict: Judgement,
    notation: Notation,
    unsound: object,
    missed: object,
    basis: Mapping[str, object],
) -> dict[str, object]:
    redundant = verdict.redundant
    return {
        "status": verdict.status,
        "ok": verdict.ok,
        "sound": verdict.sound,
        "complete": verdict.complete,
        "minimal": verdict.minimal,
        **notation.fields(),
        "unsound": unsound,
        "missed": missed,
        "redundant": redundant
        and {**vars(redundant), "matcher": notation.bindings(redundant.matcher)},
        **basis,
        **output.beyond_fields(verdict.problem),
        "limit": verdict.limit,
        "notes": list(verdict.notes),
    }
