"""Writes proof files, in the format that docs/internals/proof-format.md describes."""

import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xorunify.model.problem import nodes
from xorunify.proof import model
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_BYTES, MAX_NODES, TOO_LARGE, TOO_MANY_NODES, Tick
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import Row, Term, Var, flatten
from xorunify_normalize.theory.theory import needs_version_3

_compact = json.JSONEncoder(separators=(",", ":")).encode
_END = "\n]}\n"
_RECORDS = model.Definition | model.Part


class Written(NamedTuple):
    """One proof as JSON, with the least version of the format that can state its claim."""

    text: str
    version: int


def file_text(proofs: Sequence[Written]) -> str:
    """Joins the proofs into a file. Raises LimitError if that is too large to be read back."""
    version = max((proof.version for proof in proofs), default=1)
    body = ",\n".join(proof.text for proof in proofs)
    text = f'{{"format":"{model.FORMAT}","version":{version},"proofs":[\n{body}{_END}'
    if len(text) > MAX_BYTES:
        raise LimitError(f"the proof file would be {TOO_LARGE}")
    return text


def joined(files: Sequence[str]) -> str:
    """One file with the proofs of several from `file_text`. It is no longer than they together."""
    heads, _, rests = zip(*(file.partition("\n") for file in files), strict=True)
    body = ",\n".join(rest.removesuffix(_END) for rest in rests)
    return f"{max(heads)}\n{body}{_END}"  # The heads differ only in their versions.


def write(proof: model.Proof, tick: Tick) -> Written:
    """Writes the claim on the first line, and then one node a line."""
    if len(nodes(proof.problem)) > MAX_NODES:
        raise LimitError(f"a proof file cannot hold a problem with {TOO_MANY_NODES}")
    index = {term: position for position, term in enumerate(proof.terms)}
    version = _version(proof)
    claim = _compact(_claim(proof, version, index)).removesuffix("}")
    lines: list[str] = []
    for node in proof.nodes:
        tick()
        lines.append(_compact({"rule": type(node).__name__.lower(), **_fields(node, index)}))
    return Written(claim + ',"nodes":[\n' + ",\n".join(lines) + "]}", version)


def _version(proof: model.Proof) -> int:
    """A reader of version 1 ignores a theory and disequations, and so would check another claim."""
    problem = proof.problem
    if needs_version_3(problem.theory):
        return 3
    has_sorts = any(term.sort for term in proof.terms)  # A user's unifier may bring in a sort.
    return 2 if problem.theory or problem.disequations or has_sorts else 1


def _claim(proof: model.Proof, version: int, index: Mapping[Term, int]) -> dict[str, object]:
    problem = proof.problem
    claim: dict[str, object] = {}
    if version >= 2:
        rules = [[index[rule.left], index[rule.right]] for rule in problem.theory.rules]
        ac = {"ac": problem.theory.ac} if version >= 3 else {}
        claim["theory"] = {**ac, "use": problem.theory.use, "rules": rules}
    claim["name"] = problem.name
    claim["terms"] = list(map(_row, flatten(proof.terms)))
    claim["equations"] = [[index[s], index[t]] for s, t in problem.equations]
    if problem.disequations:
        claim["disequations"] = [[index[s], index[t]] for s, t in problem.disequations]
    claim["unifiers"] = _plain(list(proof.unifiers), index)
    return claim


def _row(row: Row) -> object:
    name, args, sort = row
    if sort is not None:
        return {"var" if args is None else "const": name, "sort": sort}
    return {"var": name} if args is None else [name, *args]


def _key(variable: Var) -> str:
    return variable.name if variable.sort is None else f"{variable.name}:{variable.sort}"


def _fields(
    record: model.Node | model.Part | model.Definition, index: Mapping[Term, int]
) -> dict[str, object]:
    names = (name.rstrip("_") for name in record._fields)
    return {name: _plain(value, index) for name, value in zip(names, record, strict=True)}


def _plain(value: object, index: Mapping[Term, int]) -> object:
    """Converts the value of a field to what JSON can hold. A term becomes its index."""
    if isinstance(value, list):
        simple = not value or isinstance(value[0], int | list)
        return value if simple else [_plain(item, index) for item in value]
    if isinstance(value, frozenset):
        return sorted(value)
    if isinstance(value, int):
        return value
    if isinstance(value, _RECORDS):
        return _fields(value, index)
    if isinstance(value, dict):
        return {_key(variable): summands for variable, summands in value.items()}
    if isinstance(value, Substitution):
        return {_key(variable): index[term] for variable, term in value.items()}
    return _key(value) if isinstance(value, Var) else value
