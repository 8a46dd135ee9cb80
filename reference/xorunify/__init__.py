"""Unification modulo XOR and more. Only `__version__` and the names in `__all__` are public."""

import xorunify_start.interrupts as _interrupts  # noqa: F401  # It must precede the slow imports.
from xorunify.api.answers import UnifierLike, check, equivalent, subsumes
from xorunify.api.terms import (
    equal,
    match,
    matchers,
    normalize,
    rename_apart,
    subterms,
    summands,
    variables,
)
from xorunify.api.unifying import iter_unifiers, unifiable, unify, unify_all
from xorunify.api.variants import check_variants, variants
from xorunify.model.problem import Problem
from xorunify.model.solution import Solution
from xorunify.model.variant import NoVariant, Variant, VariantVerdict
from xorunify.model.verdict import Redundant, Unsound, Verdict
from xorunify.pickles import old_names as _old_names
from xorunify.proof.verification import verify_proof
from xorunify.text.problems import parse_problem, parse_problems, parse_term
from xorunify.text.theories import parse_theory
from xorunify_normalize.errors import (
    InputError,
    LimitError,
    ProofError,
    VerificationError,
    XorunifyError,
)
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import (
    NEUTRAL,
    ONE,
    ZERO,
    App,
    Term,
    Var,
    enc,
    exp,
    inv,
    mult,
    pair,
    recip,
    root,
    xor,
)
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import Theory
from xorunify_start.version import VERSION as _VERSION

__version__ = _VERSION

__all__ = [
    "NEUTRAL",
    "ONE",
    "ZERO",
    "App",
    "InputError",
    "LimitError",
    "NoVariant",
    "Problem",
    "ProofError",
    "Redundant",
    "Rule",
    "Solution",
    "Substitution",
    "Term",
    "Theory",
    "UnifierLike",
    "Unsound",
    "Var",
    "Variant",
    "VariantVerdict",
    "Verdict",
    "VerificationError",
    "XorunifyError",
    "check",
    "check_variants",
    "enc",
    "equal",
    "equivalent",
    "exp",
    "inv",
    "iter_unifiers",
    "match",
    "matchers",
    "mult",
    "normalize",
    "pair",
    "parse_problem",
    "parse_problems",
    "parse_term",
    "parse_theory",
    "recip",
    "rename_apart",
    "root",
    "subsumes",
    "subterms",
    "summands",
    "unifiable",
    "unify",
    "unify_all",
    "variables",
    "variants",
    "verify_proof",
    "xor",
]

_old_names.install({name: globals()[name] for name in __all__})
