"""The loop that answers requests."""

import argparse
import json
import sys
from collections.abc import Mapping
from importlib import import_module

from xorunify import Term, Var
from xorunify.text.json.decoding import load as load_json
from xorunify.text.json.trees import tree_texts
from xorunify.text.source import Source
from xorunify_props.maude_adapter.problem import Incomplete, MaudeProblem


def reply(line: str, filtered: bool) -> str:
    request = load_json(Source(line, "the request"))
    assert isinstance(request, dict)
    if "ask" in request:
        print("this adapter asks Maude only for unifiers", file=sys.stderr)
        return json.dumps({"id": request["id"], "unsupported": True})
    problem = MaudeProblem(
        request["equations"], request.get("theory"), request.get("disequations", ())
    )
    try:
        unifiers = problem.read_back(problem.solve(filtered=filtered))
    except Incomplete as error:
        print(error, file=sys.stderr)
        return json.dumps({"id": request["id"], "unsupported": True})
    return f'{{"id": {request["id"]}, "unifiers": [{", ".join(map(_json, unifiers))}]}}'


def _json(unifier: Mapping[Var, Term]) -> str:
    """The unifier as JSON. `json.dumps` recurses, so it would fail on deep terms."""
    bindings = zip(unifier, tree_texts(list(unifier.values())), strict=True)
    return "{" + ", ".join(f"{json.dumps(x.name)}: {tree}" for x, tree in bindings) + "}"


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m xorunify_props.maude_adapter",
        description="Maude as a client of xorunify-conform.",
    )
    parser.add_argument("--filtered", action="store_true", help="use `filtered variant unify`")
    filtered = parser.parse_args().filtered
    try:
        import_module("maude")  # Now, so that it does not count against the first problem's time.
    except ImportError:
        sys.exit("this adapter needs Maude's bindings: pip install maude")
    for line in sys.stdin:
        print(reply(line, filtered), flush=True)


if __name__ == "__main__":
    main()
