"""Turns the recorded search tree of `guided` into a proof of completeness."""

from collections.abc import Iterable, Sequence

from xorunify.checking import soundness, subsumption
from xorunify.guided.leaf import Leaf
from xorunify.guided.search import Visit
from xorunify.model.problem import Problem, nodes
from xorunify.proof import model
from xorunify.solving.algorithms import AnyRun
from xorunify.solving.evidence import writer
from xorunify.solving.evidence.draft import Draft
from xorunify.solving.evidence.leaves import Cover, leaf_for
from xorunify.solving.evidence.steps import node_for
from xorunify.solving.guided_search import GuidedSearch
from xorunify_normalize.errors import VerificationError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import Term, subterms


def proof_of(run: AnyRun, unifiers: Sequence[Substitution]) -> writer.Written:
    """Writes the proof for a run of `guided` that was started with `proof`, and not cut off."""
    assert isinstance(run.search, GuidedSearch)
    assert not run.cut_off
    return writer.write(prove(run.search, unifiers), run.budget.tick)


def prove(search: GuidedSearch, unifiers: Sequence[Substitution]) -> model.Proof:
    """Proves the unifiers complete. They must come from a recorded search that ran to its end."""
    problem, trace, tick = search.problem, search.trace, search.budget.tick
    assert search.columns is not None
    assert trace is not None
    search.budget.phase = "proving"
    tree = _needed(trace)
    leaves = [step for number in tree if isinstance(step := trace[number].step, Leaf)]
    covers = dict(zip(leaves, _covers(problem, unifiers, leaves, tick), strict=True))
    terms = _table_of_terms(problem, unifiers, covers.values())
    draft = Draft(search.columns, len(terms), len(tree))
    places = {number: place for place, number in enumerate(tree)}
    written: list[model.Node] = []
    for number, cases in tree.items():
        tick()
        if isinstance(step := trace[number].step, Leaf):
            written.append(leaf_for(step, covers[step], draft, tick))
        else:
            # A case that the search left out points back at the root, which the checker rejects.
            children = [places[cases[case]] if case in cases else 0 for case in range(step.width())]
            written.append(node_for(step, children, draft))
    return model.Proof(problem, list(unifiers), terms, written + draft.further)


def _table_of_terms(
    problem: Problem, unifiers: Sequence[Substitution], covers: Iterable[Cover]
) -> list[Term]:
    matchers = [cover[1] for cover in covers if not isinstance(cover, int)]
    rules = [side for rule in problem.theory.rules for side in (rule.left, rule.right)]
    values = [term for bindings in (*unifiers, *matchers) for term in bindings.values()]
    return subterms([*nodes(problem), *rules, *values])


def _needed(trace: Sequence[Visit]) -> dict[int, dict[int, int]]:
    """Returns the visits that the proof needs, root first, each with its child for each case.

    The search backjumps over a split that its last case did not depend on. Such a needless split is
    replaced by that case, and the steps below it that do depend on the split are left out.
    """
    below: list[list[int]] = [[] for _ in trace]
    for number, visit in enumerate(trace[1:], start=1):
        below[visit.parent].append(number)
    tree: dict[int, dict[int, int]] = {}
    # An entry holds a visit, the number of splits above it, a bit set of those that are left out,
    # and its place in the tree: the cases of its parent, and which of them it is.
    stack: list[tuple[int, int, int, dict[int, int], int]] = [(0, 0, 0, {}, 0)]
    while stack:
        number, depth, gone, siblings, case = stack.pop()
        visit = trace[number]
        splits = not isinstance(visit.step, Leaf) and visit.step.width() > 1
        if visit.needless or (visit.step.why & gone and below[number]):
            gone |= visit.needless << depth
            stack.append((below[number][-1], depth + splits, gone, siblings, case))
            continue
        siblings[case] = number
        cases = tree.setdefault(number, {})
        stack += [(n, depth + splits, gone, cases, trace[n].case) for n in reversed(below[number])]
    return tree


def _covers(
    problem: Problem, unifiers: Sequence[Substitution], leaves: list[Leaf], tick: Tick
) -> list[Cover]:
    """Finds for each leaf a unifier that subsumes the leaf's own, or a disequation it breaks."""
    own = [Substitution(leaf.bindings()) for leaf in leaves]
    covers: dict[Substitution, Cover] = {u: (i, Substitution()) for i, u in enumerate(unifiers)}
    if problem.disequations:
        disequations = soundness.broken_disequations(problem, own, tick)
        for unifier, broken in zip(own, disequations, strict=True):
            if broken is not None:
                covers[unifier] = problem.disequations.index(broken)
    others = list(dict.fromkeys(unifier for unifier in own if unifier not in covers))
    for found in subsumption.cover(unifiers, others, problem, tick).values():
        covers[others[found.special]] = found.general, found.matcher
    if not all(unifier in covers for unifier in own):
        raise VerificationError("xorunify dropped a unifier that it needs; please report this bug")
    return [covers[unifier] for unifier in own]
