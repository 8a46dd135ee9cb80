"""A variant of a term, and the judgement of a claimed set of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, final

from xorunify.model import output
from xorunify.model.problem import Problem
from xorunify.model.verdict import (
    Judgement,
    Notation,
    Redundant,
    as_python,
    judgement_fields,
    judgement_lines,
)
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import App, PrettyPrinter, Term, Var

NO_PROOF = "variants have no proof of completeness"


@final
@dataclass(frozen=True)
class Variant:
    """A substitution in normal form, and the normal form `term` of a term's instance under it."""

    term: Term
    substitution: Substitution

    def __post_init__(self) -> None:
        if not (isinstance(self.term, Var | App) and isinstance(self.substitution, Substitution)):
            raise InputError("a Variant consists of a term and a Substitution, in this order")

    def __str__(self) -> str:
        return f"{self.substitution} gives {self.term}"

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(as_python(self))


@final
@dataclass(frozen=True)
class NoVariant:
    """The answer at `index` is no variant. If `kind` is "term", its term should be `normal_form`.

    Otherwise `normal_form` is that of the value of `variable`. For a "sort" it is no name of the
    variable's sort, and for a "substitution" it differs from that value.
    """

    index: int
    answer: Variant
    kind: Literal["sort", "substitution", "term"]
    normal_form: Term
    variable: Var | None = None

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(as_python(self))


@final
@dataclass(frozen=True, kw_only=True)
class VariantVerdict(Judgement):
    """Like a `Verdict`, for a claimed set of variants of the term t. `problem` is t =? t."""

    problem: Problem
    sound: bool | None = None
    complete: bool | None = None
    minimal: bool | None = None
    unsound: NoVariant | None = None
    missed: Variant | None = None
    redundant: Redundant | None = None
    require_complete: bool = True
    require_minimal: bool = False
    limit: str | None = None
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "\n".join(verdict_lines(self))

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(as_python(self))


def term_of(problem: Problem) -> Term:
    """A question about variants travels as the problem t =? t, which has t's names and theory."""
    return problem.equations[0][0]


def terms_of(variant: Variant) -> list[Term]:
    return [*variant.substitution, *variant.substitution.values(), variant.term]


def variant_text(variant: Variant, notation: Notation) -> str:
    return f"{notation.substitution(variant.substitution)} gives {notation.text(variant.term)}"


def variant_fields(variant: Variant, notation: Notation) -> dict[str, object]:
    substitution = notation.bindings(variant.substitution)
    return {"term": notation.string(variant.term), "substitution": substitution}


def _own_notation(verdict: VariantVerdict) -> Notation:
    groups = [terms_of(verdict.missed)] if verdict.missed else []
    if (unsound := verdict.unsound) is not None:
        groups.append([*terms_of(unsound.answer), unsound.normal_form])
    if (redundant := verdict.redundant) is not None:
        groups += [[*redundant.matcher], [*redundant.matcher.values()]]
    return output.Notation(verdict.problem, *groups)


def verdict_lines(verdict: VariantVerdict, notation: Notation | None = None) -> list[str]:
    written = notation or _own_notation(verdict)
    unsound = _unsound_lines(verdict.unsound, written) if verdict.unsound else ()
    missed = None if verdict.missed is None else variant_text(verdict.missed, written)
    basis = " (by comparison with xorunify's variants, without a proof)" * bool(verdict.complete)
    lines = list(judgement_lines(verdict, written, "variant", unsound, missed, basis))
    return lines if notation else output.legible(verdict.problem, lines)


def _unsound_lines(unsound: NoVariant, notation: Notation) -> Iterator[str]:
    normal_form, x = notation.text(unsound.normal_form), unsound.variable
    yield f"variant {unsound.index + 1} is {variant_text(unsound.answer, notation)}"
    if x is None:
        yield f"but under that substitution the term has the normal form {normal_form}"
    elif unsound.kind == "sort":
        name = notation.text(x)
        yield f"{name} has the sort {x.sort}, but becomes {normal_form}, which lacks that sort"
    else:
        yield f"the value of {notation.text(x)} is reducible: its normal form is {normal_form}"


def verdict_fields(verdict: VariantVerdict, notation: Notation | None = None) -> dict[str, object]:
    notation = notation or _own_notation(verdict)
    unsound = verdict.unsound and {
        "index": verdict.unsound.index,
        "answer": variant_fields(verdict.unsound.answer, notation),
        "kind": verdict.unsound.kind,
        "normal_form": notation.string(verdict.unsound.normal_form),
        "variable": verdict.unsound.variable and notation.string(verdict.unsound.variable),
    }
    missed = verdict.missed and variant_fields(verdict.missed, notation)
    proofs = {"certified": False, "verified_checker": False}
    return judgement_fields(verdict, notation, unsound, missed, proofs)
