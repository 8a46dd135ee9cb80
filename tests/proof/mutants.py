"""Every small change to the checker's rules that a fixed list of operators makes."""

import ast
import inspect
import re
from collections import Counter
from contextlib import contextmanager
from functools import reduce
from types import CodeType, FunctionType
from typing import NamedTuple

from xorunify.proof import atoms, bags, checker, exponents, narrowing, powers, products, state

MODULES = [state, atoms, narrowing, powers, bags, products, exponents, checker]
_COMPARISONS = {
    ast.Lt: [ast.LtE, ast.NotEq],
    ast.LtE: [ast.Lt],
    ast.Gt: [ast.GtE, ast.NotEq],
    ast.GtE: [ast.Gt],
}
_NAMES = {"all": "any", "any": "all", "min": "max", "max": "min"}
_NO_PART_OF_A_RULE = re.compile(r"""['"]|[\w.]*tick\(|require_(few|small)_""")
_TRUTHS = ast.Constant(True), ast.Constant(False)


class Mutant(NamedTuple):
    name: str
    function: FunctionType
    code: CodeType

    @contextmanager
    def in_place(self):
        """The function object stays, so the change reaches the modules that import it too."""
        original, self.function.__code__ = self.function.__code__, self.code
        try:
            yield
        finally:
            self.function.__code__ = original


def mutants(module):
    """A mutant is named by its function and its change, so that moving code does not rename it."""
    for path, definition in _definitions(ast.parse(inspect.getsource(module)).body):
        function = reduce(getattr, path, module)
        function, names = getattr(function, "fget", function), Counter()
        seen = {ast.unparse(definition)}
        for old, new in list(_changes(definition)):
            text = _with(definition, old, new)
            if text not in seen:
                seen.add(text)
                name = f"{module.__name__.split('.')[-1]}.{path[-1]}: {_text(old)} => {_text(new)}"
                names[name] += 1
                constants = compile(text, "<mutant>", "exec").co_consts
                (code,) = (c for c in constants if isinstance(c, CodeType))
                yield Mutant(name + f" #{names[name]}" * (names[name] > 1), function, code)


def _with(definition, old, new):
    """The text with one node replaced. The tree is changed and restored, as copying is slow."""
    kind, fields, new_kind, new_fields = type(old), vars(old), type(new), vars(new)
    old.__class__, old.__dict__ = new_kind, new_fields
    try:
        return ast.unparse(definition)
    finally:
        old.__class__, old.__dict__ = kind, fields


def _text(node):
    """Returns the node's source text, without the message of a `require`."""
    if isinstance(node, ast.Expr) and _is_call(node.value, "require"):
        return f"require({ast.unparse(node.value.args[0])})"
    return ast.unparse(node)


def _definitions(body, *path):
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield from _definitions(node.body, node.name)
        elif isinstance(node, ast.FunctionDef):
            yield (*path, node.name), node


def _is_call(node, name):
    return isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == name


def _changes(node):
    """Pairs of a node and what replaces it. Types, messages and limits are left alone."""
    if isinstance(node, ast.Expr) and _NO_PART_OF_A_RULE.match(ast.unparse(node)):
        return
    if isinstance(node, ast.keyword) and node.arg == "strict":
        return
    yield from ((node, new) for new in _replacements(node))
    if isinstance(node, ast.If | ast.IfExp):
        yield from ((node.test, truth) for truth in _TRUTHS)
    if isinstance(node, ast.comprehension):
        yield from ((test, truth) for test in node.ifs for truth in _TRUTHS)
    if isinstance(node, ast.match_case):  # The case forgets one of its laws.
        laws = (each.value for each in ast.walk(node.pattern) if isinstance(each, ast.MatchValue))
        yield from ((law, ast.Constant("")) for law in laws)
    if isinstance(node, ast.For | ast.comprehension):
        for part in ":1", "-1:":
            yield node.iter, ast.parse(f"[*({ast.unparse(node.iter)})][{part}]").body[0].value
    skipped = [getattr(node, field, None) for field in ("annotation", "returns", "pattern")]
    skipped += node.args[1:] if _is_call(node, "require") else []
    for child in ast.iter_child_nodes(node):
        if child not in skipped and not isinstance(child, ast.JoinedStr):
            yield from _changes(child)


def _replacements(node):
    match node:
        case ast.Expr() | ast.Assign() | ast.AugAssign() | ast.Raise() | ast.Return(None):
            yield ast.Pass()
        case ast.BoolOp(operator, values):
            yield from (ast.BoolOp(operator, [v for v in values if v is not w]) for w in values)
            yield ast.BoolOp(ast.And() if isinstance(operator, ast.Or) else ast.Or(), values)
        case ast.UnaryOp(_, operand):
            yield operand
        case ast.BinOp(left, operator, right):
            yield from (left, right)
            other = {ast.BitXor: ast.BitOr, ast.Add: ast.Sub, ast.Sub: ast.Add}.get(type(operator))
            yield from [ast.BinOp(left, other(), right)] if other else []
        case ast.Compare(left, operators, rights):
            yield from _TRUTHS
            for i, operator in enumerate(operators):
                for other in _COMPARISONS.get(type(operator), ()):
                    yield ast.Compare(left, [*operators[:i], other(), *operators[i + 1 :]], rights)
        case ast.Constant(bool(truth)):
            yield ast.Constant(not truth)
        case ast.Constant(int(number)):
            yield from (ast.Constant(number + 1), ast.Constant(number - 1))
        case ast.List(members, ast.Load()) | ast.Set(members) if len(members) > 1:
            yield from (type(node)([m for m in members if m is not gone]) for gone in members)
        case ast.Call(ast.Name(name), arguments, keywords) if name in _NAMES:
            yield ast.Call(ast.Name(_NAMES[name]), arguments, keywords)
        case ast.Call(ast.Attribute(owner, "copy")):
            yield owner
        case ast.Call(ast.Name("dict" | "set" | "abs"), [argument]):
            yield argument
        case ast.Call(ast.Attribute(_, "remainder" | "new"), [argument]):
            is_new = node.func.attr == "new"
            yield (
                ast.parse(f"frozenset([{ast.unparse(argument)}])").body[0].value
                if is_new
                else argument
            )
        case ast.Call(ast.Attribute(_, name)) if name.startswith("is_"):
            yield from _TRUTHS
        case ast.Attribute(_, name, ast.Load()) if name in ("is_bag", "is_constant"):
            yield from _TRUTHS
