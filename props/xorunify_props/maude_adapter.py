"""Maude's variant unification behind the protocol of `xorunify-conform`.

    xorunify-conform -- python -m xorunify_props.maude_adapter [--filtered]

Maude is under the GPL and cannot be interrupted, so only this child process ever loads it.
"""

import argparse
import json
import sys
from collections.abc import Iterable, Sequence
from functools import cache
from importlib import import_module
from typing import Protocol, TypeAlias

Tree: TypeAlias = "dict[str, str] | list[str | Tree]"

# The second equation extends the first to longer sums, as variant narrowing modulo AC requires.
_THEORY = """
  sort T .
  op zero : -> T .
  op xor : T T -> T [assoc comm] .
  op inv : T -> T .
  vars X Y : T .
  eq xor(X, X) = zero [variant] .
  eq xor(X, X, Y) = Y [variant] .
  eq xor(X, zero) = X [variant] .
  eq inv(inv(X)) = X [variant] .
"""


class _Term(Protocol):
    """The part of the untyped bindings that is used here."""

    def isVariable(self) -> bool: ...
    def getVarName(self) -> str: ...
    def symbol(self) -> object: ...
    def arguments(self) -> Iterable["_Term"]: ...


_Unifier: TypeAlias = Iterable[tuple[_Term, _Term]]


class _Module(Protocol):
    def parseTerm(self, text: str) -> _Term: ...
    def variant_unify(
        self, problem: Sequence[tuple[_Term, ...]], *, filtered: bool
    ) -> Iterable[_Unifier]: ...


@cache
def _module(arities: tuple[int, ...]) -> _Module:
    """The theory with free symbols op0, op1, ... Maude crashes if a module in use is replaced."""
    maude = import_module("maude")
    maude.init(loadPrelude=False, advise=False)
    name = "XOR" + "".join(f"-{arity}" for arity in arities)
    operators = "".join(f"  op op{i} : {'T ' * arity}-> T .\n" for i, arity in enumerate(arities))
    maude.input(f"fmod {name} is {_THEORY}{operators}endfm")
    module: _Module = maude.getModule(name)
    return module


class MaudeProblem:
    """Equations parsed by Maude. Names are replaced by numbers, so any name is safe."""

    def __init__(self, equations: Sequence[Sequence[Tree]]) -> None:
        self._variables: dict[str, str] = {}
        self._symbols: dict[tuple[str, int], str] = {}
        texts = [[self._text(side) for side in equation] for equation in equations]
        self._module = _module(tuple(arity for _, arity in self._symbols))
        self._equations = [tuple(map(self._module.parseTerm, sides)) for sides in texts]
        self._names = {alias: name for name, alias in self._variables.items()}
        self._names |= {alias: name for (name, _), alias in self._symbols.items()}

    def solve(self, *, filtered: bool) -> list[_Unifier]:
        return list(self._module.variant_unify(self._equations, filtered=filtered))

    def as_json(self, unifier: _Unifier) -> dict[str, Tree]:
        return {self._names[x.getVarName()]: self._tree(term) for x, term in unifier}

    def _text(self, tree: Tree) -> str:
        if isinstance(tree, dict):
            return self._variables.setdefault(tree["var"], f"V{len(self._variables)}") + ":T"
        symbol, args = str(tree[0]), [self._text(a) for a in tree[1:] if not isinstance(a, str)]
        if symbol == "xor" and len(args) < 2:
            return args[0] if args else "zero"
        if symbol not in ("xor", "inv"):
            symbol = self._symbols.setdefault((symbol, len(args)), f"op{len(self._symbols)}")
        return f"{symbol}({', '.join(args)})" if args else symbol

    def _tree(self, term: _Term) -> Tree:
        if term.isVariable():
            return {"var": self._names.get(term.getVarName(), term.getVarName())}
        symbol = str(term.symbol())
        name = "xor" if symbol == "zero" else self._names.get(symbol, symbol)
        return [name, *map(self._tree, term.arguments())]


def main() -> None:
    parser = argparse.ArgumentParser(description="Maude as a client of xorunify-conform.")
    parser.add_argument("--filtered", action="store_true", help="use `filtered variant unify`")
    filtered = parser.parse_args().filtered
    try:
        import_module("maude")
    except ImportError:
        sys.exit("this adapter needs Maude's bindings: pip install maude")
    for line in sys.stdin:
        request = json.loads(line)
        problem = MaudeProblem(request["equations"])
        unifiers = list(map(problem.as_json, problem.solve(filtered=filtered)))
        print(json.dumps({"id": request["id"], "unifiers": unifiers}), flush=True)


if __name__ == "__main__":
    main()
