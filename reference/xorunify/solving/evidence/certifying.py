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


def as_claimed(unifier: Substitution, theory: Theory, tick: Tick) -> Substitution:
    """A user's unifier as a proof states it: as it was given, if the checkers can take that.

    They want a sorted variable bound to a bare name, and know no law beyond the class. Any value
    that breaks this is replaced by its normal form.
    """
    odd = {
        x: value
        for x, value in unifier.items()
        if x.sort not in (None, value.sort) or cause_beyond([value], theory)
    }
    forms = equality.normal_forms(list(odd.values()), theory, tick)
    if cause := cause_beyond(forms, theory):
        raise LimitError(f"no proof reaches beyond the class of rules, but in the answer {cause}")
    return Substitution({**unifier, **dict(zip(odd, forms, strict=True))})
