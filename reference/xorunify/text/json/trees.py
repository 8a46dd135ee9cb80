"""Writes terms as the JSON trees that `terms.py` reads."""

import json
from collections.abc import Sequence

from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_BYTES, TOO_LARGE
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms


def tree_texts(roots: Sequence[Term]) -> list[str]:
    """The terms as JSON trees. A tree cannot share, so they may be too large to write."""
    size: dict[Term, int] = {}
    for term in subterms(roots):
        size[term] = min(MAX_BYTES, len(_opening(term)) + 1 + sum(size[a] + 2 for a in term.args))
    if sum(size[root] for root in roots) >= MAX_BYTES:
        raise LimitError(f"as JSON trees, the terms are {TOO_LARGE}")
    return list(map(_tree_text, roots))


def _tree_text(root: Term) -> str:
    output: list[str] = []
    stack: list[Term | str] = [root]
    while stack:
        piece = stack.pop()
        output.append(piece if isinstance(piece, str) else _opening(piece))
        if isinstance(piece, App) and piece.sort is None:
            stack.append("]")
            for arg in reversed(piece.args):
                stack += [arg, ", "]
    return "".join(output)


def _opening(term: Term) -> str:
    if term.sort is not None:
        return json.dumps(
            {"var" if isinstance(term, Var) else "const": name_of(term), "sort": term.sort}
        )
    if isinstance(term, Var):
        return json.dumps({"var": term.name})
    return f"[{json.dumps(term.symbol)}"
