"""Has the checkers confirm that a set of unifiers, ours or a user's, is sound and complete."""

from collections.abc import Sequence

from xorunify.proof import verified
from xorunify.proof.checker import check_proof
from xorunify.solving.evidence import writer
from xorunify.solving.evidence.proving import prove
from xorunify.solving.guided_search import GuidedSearch
from xorunify_normalize import equality
from xorunify_normalize.errors import LimitError, ProofError, VerificationError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.theory.theory import Theory, cause_beyond


def certify(
    search: GuidedSearch, unifiers: Sequence[Substitution], program: str | None, *, write: bool
) -> str | None:
    """Returns only if the Python checker accepts the claim, and the `program` too if there is one.

    With `write`, the result is the text of the proof file.
    """
    proof, budget = prove(search, unifiers), search.budget
    try:
        check_proof(proof, budget.tick)
        if not write and program is None:
            return None
        text = writer.file_text([writer.write(proof, budget.tick)])
        if program is not None:
            budget.phase = "running the verified checker"
            verified.confirm(program, text, [proof], budget.tick)
    except ProofError as error:
        raise VerificationError(f"xorunify's own proof was rejected: {error}") from None
    return text if write else None


def certify_users(
    search: GuidedSearch,
    unifiers: Sequence[Substitution],
    theory: Theory,
    program: str | None,
    *,
    write: bool,
) -> str | None:
    """`certify`, for a user's right answer. A proof states only the theory's laws of the class.

    A symbol beyond the class is thus free in the claim. If the answer is right only by the laws of
    such a symbol, it has no proof.
    """
    claim = [_as_claimed(unifier, theory, search.budget.tick) for unifier in unifiers]
    try:
        return certify(search, claim, program, write=write)
    except VerificationError:
        if cause := cause_beyond((t for unifier in claim for t in unifier.values()), theory):
            beyond = "no proof reaches beyond the class of rules"
            raise LimitError(f"{beyond}, but in the answer {cause}") from None
        raise


def _as_claimed(unifier: Substitution, theory: Theory, tick: Tick) -> Substitution:
    """The unifier as it was given, if the checkers can take that.

    They want a sorted variable bound to a bare name, and know no law beyond the class. Any value
    that breaks this is replaced by its normal form.
    """
    is_wide = cause_beyond(unifier.values(), theory)
    odd = {x: t for x, t in unifier.items() if is_wide or x.sort not in (None, t.sort)}
    forms = equality.normal_forms(list(odd.values()), theory, tick)
    return Substitution({**unifier, **dict(zip(odd, forms, strict=True))})
