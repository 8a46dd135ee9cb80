"""Variants, beside Maude's `get irredundant variants`, on the terms whose sizes are known."""

import ctypes
from statistics import geometric_mean

from tests.benchmarks.measuring import cell, header, measure, row
from tests.solving.variants.terms import KNOWN, KNOWN_FILE, KNOWN_THEORY
from xorunify import variants
from xorunify_props.maude_adapter import bindings

_PATIENT = 600
_MANY = 40
_NONE = ctypes.py_object(None)


def ours(name, verify):
    variants("X + a", theory=KNOWN_THEORY, verify=verify)
    return lambda: len(variants(KNOWN[name][1], theory=KNOWN_THEORY, verify=verify))


def maudes_variants(term):
    """Each search in the bindings drops a reference to None. Python 3.11 aborts when none is left.

    A quick term is timed often enough for that, so each call first adds one.
    """
    ctypes.pythonapi.Py_IncRef(_NONE)
    return term.get_variants(irredundant=True)


def maude(name):
    """The variants stay inside Maude: they are counted, and neither printed nor converted."""
    module = bindings.load(KNOWN_FILE.partition("MESSAGES is")[2].partition("endfm")[0])
    list(maudes_variants(module.parseTerm("xor(X, a)")))
    term = module.parseTerm(KNOWN[name][0])
    return lambda: sum(1 for _ in maudes_variants(term))


def beside_maude():
    header("variants", "Maude", "unverified", "ratio", "verified", "ratio")
    ratios, peak = {}, 0
    for name, (_, _, size) in KNOWN.items():
        theirs = measure(maude, name, limit=_PATIENT)
        both = [measure(ours, name, verify) for verify in (False, True)]
        assert [m.result for m in (theirs, *both)] == [size] * 3, name
        ratios[name] = [theirs.seconds / m.seconds for m in both]
        peak = max(peak, *(m.megabytes for m in both))
        cells = [(cell(m), f"{ratio:.2f}") for m, ratio in zip(both, ratios[name], strict=True)]
        row(name, cell(theirs), *cells[0], *cells[1])
    header("Maude's time divided by ours", "unverified: mean", "least", "verified: mean", "least")
    large = [name for name in KNOWN if KNOWN[name][2] >= _MANY]
    for title, names in (f"{len(large)} with {_MANY} or more", large), (f"all {len(KNOWN)}", KNOWN):
        columns = zip(*map(ratios.get, names), strict=True)
        row(title, *(f"{how(column):.2f}" for column in columns for how in (geometric_mean, min)))
    print(f"\nOur peak was {peak:.0f} MB.")
