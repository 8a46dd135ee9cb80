"""BOOL and NAT, as far as they decide how a term is parsed. Only their constants have a meaning."""

from collections.abc import Iterator

from xorunify.maude.language.declarations import HOLE, Declaration, Declarations
from xorunify.maude.language.tokens import Token

BUILT_IN = "built-in"  # An attribute that no file can write.
UNIVERSAL = "Universal"  # In a polymorphic operator, any one kind.
TRUTH, POSITIVE = "Bool", "NzNat"
SUCCESSOR = "s", HOLE
# Each comparison, with the value that it has on equal terms.
COMPARISONS = {(HOLE, "==", HOLE): True, (HOLE, "=/=", HOLE): False}

_Attributes = dict[str, tuple[str, ...]]
_ASSOCIATIVE: _Attributes = {"assoc": ()}
_POLYMORPHIC: _Attributes = {"poly": ()}


def modules() -> dict[str, Declarations]:
    booleans = Declarations("BOOL", sorts=[TRUTH], operators=[*_of_bool()], is_prelude=True)
    naturals = Declarations(
        "NAT",
        imports=[Token("BOOL", 0)],
        sorts=["Zero", POSITIVE, "Nat"],
        subsorts=[(Token(sort, 0), Token("Nat", 0)) for sort in ("Zero", POSITIVE)],
        operators=[*_of_nat()],
        is_prelude=True,
    )
    return {module.name: module for module in (booleans, naturals)}


def _of_bool() -> Iterator[Declaration]:
    yield from (Declaration((name,), (), TRUTH) for name in ("true", "false"))
    yield _built_in("not _", (TRUTH,), TRUTH, {"prec": ("53",)})
    yield _built_in("if _ then _ else _ fi", (TRUTH, UNIVERSAL, UNIVERSAL), UNIVERSAL, _POLYMORPHIC)
    yield from _infix({"and": 55, "xor": 57, "or": 59}, TRUTH, TRUTH, _ASSOCIATIVE)
    yield from _infix({"implies": 61}, TRUTH, TRUTH, {"gather": ("e", "E")})
    yield from _infix({"==": 51, "=/=": 51}, UNIVERSAL, TRUTH, _POLYMORPHIC)


def _of_nat() -> Iterator[Declaration]:
    """The positive numerals are not among these. `Signature.numeral` makes them on demand."""
    yield Declaration(("0",), (), "Zero")
    yield _built_in("s _", ("Nat",), POSITIVE, {"iter": ()})
    yield _built_in("sd", ("Nat",) * 2, "Nat", {})
    yield _built_in("modExp", ("Nat",) * 3, "Nat", {})
    for name in "gcd", "lcm", "min", "max":
        yield _built_in(name, ("Nat",) * 2, "Nat", _ASSOCIATIVE)
    yield from _infix({"*": 31, "+": 33, "&": 53, "xor": 55, "|": 57}, "Nat", "Nat", _ASSOCIATIVE)
    to_the_left = {"^": 29, "quo": 31, "rem": 31, ">>": 35, "<<": 35}
    yield from _infix(to_the_left, "Nat", "Nat", {"gather": ("E", "e")})
    yield from _infix({"<": 37, "<=": 37, ">": 37, ">=": 37, "divides": 51}, "Nat", TRUTH, {})


def _infix(
    precedences: dict[str, int], argument: str, result: str, more: _Attributes
) -> Iterator[Declaration]:
    for sign, precedence in precedences.items():
        attributes = {"prec": (str(precedence),), **more}
        yield _built_in(f"_ {sign} _", (argument, argument), result, attributes)


def _built_in(syntax: str, domain: tuple[str, ...], result: str, more: _Attributes) -> Declaration:
    return Declaration(tuple(syntax.split()), domain, result, {BUILT_IN: (), **more})
