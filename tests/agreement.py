"""The central properties of xorunify itself: its algorithms agree, and Maude agrees with them."""

import sys
from itertools import combinations

from tests.bounded import BoundedGenerator
from tests.difficulty import difficulty
from xorunify import Theory, unify, verify_proof
from xorunify.checking.subsumption import minimize, redundancies
from xorunify.combination.optimized import OPTIMIZATIONS
from xorunify.solving.oracle import Rules
from xorunify_normalize.limits import unlimited
from xorunify_props.conform.outcome import Kind
from xorunify_props.conform.protocol import Command
from xorunify_props.conform.report import describe
from xorunify_props.generation import Shape
from xorunify_props.properties import require, require_covered
from xorunify_props.strategies import from_choices

MAUDE = [sys.executable, "-m", "xorunify_props.maude_adapter"]
OPTIMIZED = [("optimized", ())]
GENERAL = [("general", ())]
EVERY_SETTING = [
    *GENERAL,
    *(("optimized", off) for count in range(5) for off in combinations(OPTIMIZATIONS, count)),
]

shared_variables = difficulty  # In plain E, the difficulty is the number of shared variables.


def too_hard_for_general(problem):
    return difficulty(problem) > 4


def problems_sharing(at_most, theory=Theory()):  # noqa: B008
    """Problems with few shared variables: the paper's algorithms grow with their Bell number."""

    def too_large(problem):
        return difficulty(problem) > at_most

    shape = Shape(theory=theory)
    return from_choices(lambda choose: BoundedGenerator(shape, choose, too_large).problem(), theory)


def assert_algorithms_agree(problem, settings, *, proof=False):
    """Checks each setting against `guided`, and returns the size of the minimal set.

    Each setting must give a sound set that is equivalent to that of `guided`, and minimizes to the
    same size. No unifier of `guided` may subsume another, as judged by matching.
    """
    guided = unify(problem, verify=not proof, proof=proof)
    if proof:  # The checker has the e-graph confirm the unifiers.
        (proved,) = verify_proof(guided.proof)
        require(list(proved) == list(guided), problem, lambda: f"the proof is of {proved}")
    redundant = redundancies(guided, problem, unlimited, first_only=True)
    require(not redundant, problem, lambda: f"guided is not minimal: {redundant}")
    seen = {frozenset(guided)}
    for algorithm, without in settings:
        # Verifying raises if the e-graph does not confirm each unifier.
        found = frozenset(listed := unify(problem, algorithm, minimize=False, without=without))
        if found in seen:
            continue
        seen.add(found)
        name = f"{algorithm} without {', '.join(without) or 'nothing'} "
        unifiers = list(dict.fromkeys(listed))
        require_covered(problem, unifiers, guided, name)
        require_covered(problem, guided, unifiers, f"guided, unlike {name}, ")
        size = len(minimize(unifiers, problem, unlimited))
        require(size == len(guided), problem, f"{name}minimizes to {size}".__str__)
    return len(guided)


def start_maude(timeout):
    return Command(MAUDE, Rules(), timeout)


def assert_maude_agrees(maude, problem):
    """Maude's `variant unify` must give a set equivalent to ours. Returns False on a time-out."""
    outcome = maude.attempt(problem)
    require(outcome.kind in (Kind.PASS, Kind.TIMEOUT), problem, lambda: describe(outcome))
    return outcome.kind is Kind.PASS
