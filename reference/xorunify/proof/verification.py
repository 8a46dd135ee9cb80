"""Checks a proof file with the Python checker, and returns the claims that it establishes."""

from xorunify.model.solution import Solution
from xorunify.proof.checker import check_proof
from xorunify.proof.model import Proof
from xorunify.proof.reader import read_proofs
from xorunify.text.source import Source
from xorunify_normalize.errors import InputError, ProofError
from xorunify_normalize.limits import Budget


def verify_proof(text: str | bytes | None, *, timeout: float | None = None) -> list[Solution]:
    """Each problem of a proof file, with unifiers that are now known to be sound and complete.

    Raises ProofError if a proof is invalid, and InputError if the file is malformed. A valid proof
    may be about another problem than you think: compare the result's `problem` with yours.
    """
    if text is None:  # So that `Solution.proof` can be passed as it is.
        raise InputError("there is no proof: ask for one with unify(..., proof=True)")
    proofs = verify_source(Source(text, "<proof>"), Budget(timeout))
    return [Solution(p.problem, tuple(p.unifiers), _remarks=p.warnings) for p in proofs]


def verify_source(source: Source, budget: Budget) -> list[Proof]:
    proofs = read_proofs(source, budget.tick)
    budget.phase = "checking the proof"
    for number, proof in enumerate(proofs):
        try:
            check_proof(proof, budget.tick)
        except ProofError as error:
            name = f"proof {number}" + (f" ({proof.problem.name})" if proof.problem.name else "")
            raise ProofError(f"{source.name}: {name}: {error}") from None
    return proofs
