"""A correct client of `xorunify-conform --ask`. Put your own code in the place of ours."""

import json
import sys

from xorunify import Substitution, matchers, normalize, parse_problem, variants


def written(substitution: Substitution) -> dict[str, str]:
    return {str(x): str(term) for x, term in substitution.items()}


def answer(ask: str, text: str) -> dict[str, object]:
    if ask == "matchers":
        problem = parse_problem(text)
        found = matchers(*problem.equations[0], theory=problem.theory)
        return {"matchers": list(map(written, found))}
    if ask == "variants":
        pairs = ((str(each.term), written(each.substitution)) for each in variants(text))
        return {"variants": [{"term": term, "substitution": values} for term, values in pairs]}
    return {"normal_form": str(normalize(text))}


for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps({"id": request["id"], **answer(request["ask"], request["text"])}), flush=True)
