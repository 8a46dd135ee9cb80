"""The recorded search of `guided`, written as a proof. Nothing here needs to be trusted."""

from collections.abc import Sequence

from xorunify.checking import soundness, subsumption
from xorunify.guided.leaf import Leaf
from xorunify.guided.search import Visit
from xorunify.model.problem import nodes
from xorunify.proof import model
from xorunify.solving.evidence import node_for
from xorunify.solving.evidence.draft import Draft
from xorunify.solving.evidence.leaves import Cover, leaf_for
from xorunify.solving.runs.guided import GuidedRun
from xorunify_normalize.errors import VerificationError
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import subterms


def prove(run: GuidedRun, unifiers: Sequence[Substitution]) -> model.Proof:
    """The proof that the result of a recorded run, which was not cut off, is complete."""
    assert run.columns is not None
    assert run.trace is not None
    assert not run.cut_off
    run.budget.phase = "proving"
    tree = _needed(run.trace)
    leaves = [step for number in tree if isinstance(step := run.trace[number].step, Leaf)]
    covers = _covers(run, unifiers, leaves)

    matchers = [cover[1] for cover in covers if not isinstance(cover, int)]
    rules = [side for rule in run.problem.theory.rules for side in (rule.left, rule.right)]
    values = [term for bindings in (*unifiers, *matchers) for term in bindings.values()]
    terms = subterms([*nodes(run.problem), *rules, *values])

    draft, cover_of = (
        Draft(run.columns, len(terms), len(tree)),
        dict(zip(leaves, covers, strict=True)),
    )
    places = {number: place for place, number in enumerate(tree)}
    written: list[model.Node] = []
    for number, cases in tree.items():
        run.budget.tick()
        if isinstance(step := run.trace[number].step, Leaf):
            written.append(leaf_for(step, cover_of[step], draft, run.budget.tick))
        else:
            # A case that the search left out points back at the root, which the checker rejects.
            children = [places[cases[case]] if case in cases else 0 for case in range(step.width())]
            written.append(node_for(step, children, draft))
    return model.Proof(run.problem, list(unifiers), terms, written + draft.further)


def _needed(trace: Sequence[Visit]) -> dict[int, dict[int, int]]:
    """The visits that the proof needs, root first, each with its child for each case.

    A needless split gives way to its last case, without the steps there that depend on the split.
    """
    below: list[list[int]] = [[] for _ in trace]
    for number, visit in enumerate(trace[1:], start=1):
        below[visit.parent].append(number)
    tree: dict[int, dict[int, int]] = {}
    # A visit, the splits above it, those of them that are left out, and where it is to hang.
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


def _covers(run: GuidedRun, unifiers: Sequence[Substitution], leaves: list[Leaf]) -> list[Cover]:
    problem, tick = run.problem, run.budget.tick
    own = [Substitution(leaf.bindings()) for leaf in leaves]
    covers: dict[Substitution, Cover] = {u: (i, Substitution()) for i, u in enumerate(unifiers)}
    if problem.disequations:
        for unifier, broken in zip(
            own, soundness.broken_disequations(problem, own, tick), strict=True
        ):
            if broken is not None:
                covers[unifier] = problem.disequations.index(broken)
    others = list(dict.fromkeys(unifier for unifier in own if unifier not in covers))
    for found in subsumption.cover(unifiers, others, problem, tick).values():
        covers[others[found.special]] = found.general, found.matcher
    if not all(unifier in covers for unifier in own):
        raise VerificationError("xorunify dropped a unifier that it needs; please report this bug")
    return [covers[unifier] for unifier in own]
