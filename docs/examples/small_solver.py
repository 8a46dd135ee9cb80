"""Syntactic unification, as a client of xorunify-conform. It has one bug: see docs/tutorial.md.

A term is a variable such as {"var": "X"}, or an application such as ["f", ["a"], {"var": "X"}].
"""

import json
import sys


def is_variable(term):
    return isinstance(term, dict)


def occurs(x, term):
    if is_variable(term):
        return term == x
    return any(argument == x for argument in term[1:])


def replace(term, x, value):
    if is_variable(term):
        return value if term == x else term
    return [term[0], *(replace(argument, x, value) for argument in term[1:])]


def unifiers(equations):
    bindings = {}
    while equations:
        s, t = sorted(equations.pop(), key=is_variable, reverse=True)
        if s == t:
            continue
        if not is_variable(s):
            if s[0] != t[0]:
                return []
            equations += zip(s[1:], t[1:], strict=True)
        elif occurs(s, t):
            return []
        else:
            equations = [[replace(side, s, t) for side in each] for each in equations]
            bindings = {name: replace(value, s, t) for name, value in bindings.items()}
            bindings[s["var"]] = t
    return [bindings]


for line in sys.stdin:
    request = json.loads(line)
    reply = {"id": request["id"], "unifiers": unifiers(request["equations"])}
    print(json.dumps(reply), flush=True)
