"""Decides whether a question about Tamarin's powers stays under `exponentiation`.

Tamarin's theory is `diffie-hellman`. But every algorithm solves its fragment `exponentiation`, so
a question stays in the fragment wherever that gives the same results. `fits` is that test.

The equations of the fragment hold in the whole theory, and no others hold there between its terms.
Suppose that no exponent can become a product, and no base can become neutral. Take a solution in
the whole theory, and put a new constant for each product and for neutral: this gives a solution in
the fragment. So a complete set is complete in both, and a pattern matches in both or in neither.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from xorunify_normalize.terms.signature import EMPTY, Signature
from xorunify_normalize.terms.term import Term, Var, subterms
from xorunify_normalize.theory.notes import Notes
from xorunify_normalize.theory.theory import (
    Theory,
    ac_symbols,
    as_fragment,
    beyond,
    has_products,
    law_of,
    noted,
    notes_of,
    with_theory,
)
from xorunify_normalize.theory.widening import STAND_INS, Question, Widening, group_test, namesakes

_UNFIT = "ac", "comm", "wide"


def settled(question: Question, *, solving: bool) -> Question:
    """The question in the fragment if it fits there, and otherwise in the whole theory."""
    question = question._replace(theory=as_fragment(question.theory))
    return question if fits(question, solving=solving) else question.widened()


def fits(question: Question, *, solving: bool) -> bool:
    """Whether the question's theory gives the terms their true normal forms.

    With `solving`, it must also give all solutions of equations between them. A bag never fits,
    since it needs `guided` and version 3 of the proof format in any case. Nor does a symbol beyond
    the class, since only the whole theory has rewrite rules for powers.
    """
    terms, signature, theory = question
    if not notes_of(theory).tamarin_powers:
        return True
    nodes, is_of_group = subterms(terms), group_test(theory)
    powers = [term for term in nodes if law_of(term, theory) == "power"]
    unconstrained = _unconstrained(nodes, theory)
    return not (
        any(name in signature.entries for name in STAND_INS.values())
        or any(is_of_group(term) or law_of(term, theory) in _UNFIT for term in nodes)
        or any(power.args[1] in unconstrained for power in powers)
        or (solving and _may_need_neutral(terms, nodes, unconstrained, theory))
    )


def joined(question: Question, more: Theory) -> Question:
    """The question with a further theory added to its own."""
    more = as_fragment(more)
    if notes_of(question.theory).tamarin_powers and has_products(more):
        question = question.widened()
    terms, signature, theory = question.terms, question.signature, more | question.theory
    if notes_of(theory).tamarin_powers and signature.syntax != Signature.syntax:
        theory = noted(theory, Notes(own_symbols=tuple(namesakes(signature.entries))))
    return Question(terms, with_theory(signature, theory), theory)


def for_generating(theory: Theory) -> Theory:
    """The theory to draw problems from. Those that would not fit anyway may hold products."""
    theory = as_fragment(theory)
    is_wide = notes_of(theory).tamarin_powers and (ac_symbols(theory) or beyond(theory))
    return Widening(with_theory(EMPTY, theory), theory).theory if is_wide else theory


def _may_need_neutral(
    terms: Sequence[Term], nodes: Sequence[Term], unconstrained: set[Term], theory: Theory
) -> bool:
    """Whether neutral^k = neutral might give solutions to equations between the terms.

    A variable x that occurs only in x^k gives none: x^k then acts as a variable, in both theories.
    """
    bases = (term.args[0] for term in nodes if law_of(term, theory) == "power")
    uses = Counter(chain(set(terms), *(term.args for term in nodes)))
    return any(
        uses[base] > 1 or law_of(base, theory) not in (None, "power")
        for base in unconstrained.intersection(bases)
    )


def _unconstrained(nodes: Iterable[Term], theory: Theory) -> set[Term]:
    """Those of the nodes, which come arguments first, that could become a product or neutral."""
    open_ended: set[Term] = set()  # These hold a variable without a sort.
    found: set[Term] = set()
    for term in nodes:
        if (isinstance(term, Var) and term.sort is None) or not open_ended.isdisjoint(term.args):
            open_ended.add(term)
            if _may_collapse(term, found, theory):
                found.add(term)
    return found


def _may_collapse(term: Term, unconstrained: set[Term], theory: Theory) -> bool:
    match law_of(term, theory):
        case "free":
            return False
        case "power":
            return term.args[0] in unconstrained
        case "xor":
            return not unconstrained.isdisjoint(term.args)
        case None | "inverse" | "rules" | "ac" | "product" | "comm" | "wide":
            return True
