"""Runs a program in egglog. Only the thread that made an Engine may use or drop it.

An engine serves many queries. Each adds rows for new nodes, and the engine now and then returns to
a saved state, with egglog's `push` and `pop`.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from xorunify_normalize.egraph.cost import slices
from xorunify_normalize.egraph.host import ScratchFile, load_egglog
from xorunify_normalize.egraph.programs import block_rule, plumbing
from xorunify_normalize.egraph.table import BLOCK, NAMES, Head, Row, Table, text_of
from xorunify_normalize.errors import VerificationError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term
from xorunify_normalize.theory.theory import Theory

if TYPE_CHECKING:
    from egglog import bindings
else:
    bindings = load_egglog()

# This is no RustSpan, since egglog would copy the file name of that and never free it.
_SPAN = bindings.EgglogSpan(bindings.SrcFile(None, ""), 0, 0)
# The rows of queries pile up to this many nodes, since `pop` and `push` cost a whole small query.
_PILE = 1000
# A table numbers its symbols and names in the order in which it meets them, so the rows that apply
# one of the first _FEW symbols to the first _FEW names recur in unrelated queries. An engine keeps
# up to _KEPT of those for good, which spares a query the iterations for its lowest level.
_FEW, _KEPT = 16, 1000
_REDUCE = "(run load) (saturate (run reduce))"
# The ruleset `fallback` concludes that no rewrite rule applies, so it must follow a saturation.
_REWRITE = "(run load) (saturate (saturate (run reduce)) (run fallback))"


class Engine:
    def __init__(self, program: str, file: ScratchFile) -> None:
        self.egraph = bindings.EGraph()
        self._file = file
        self._commands: dict[str, bindings._Command] = {}
        self._kept: dict[Row, int] = {("free", n, 0, 0): n for n in range(1, NAMES)}
        self._pushed = 0  # How many of the kept rows a `pop` leaves in the e-graph.
        self._nodes, self._has_blocks = NAMES, False
        self._schedule = _REWRITE if "(ruleset fallback)" in program else _REDUCE
        self._define(f"{program}\n{plumbing(program)}\n(sort Numbers (Vec i64))")
        self._numbers = self._values_below(_KEPT + 2 * _PILE)
        self._push()

    def _define(self, program: str) -> None:
        """Runs the commands one by one, since egglog takes quadratic time to parse a long text."""
        for command in re.split(r"\n(?=\()", re.sub(";.*", "", program)):
            self.egraph.run_program(*self.egraph.parse_program(command))

    def _push(self) -> None:
        """Gives the kept rows the lowest nodes, and saves a state that has no other rows."""
        if len(self._kept) > self._pushed:
            self._kept = {row: node for node, row in enumerate(self._kept, 1)}
            self._load("row", text_of(islice(self._kept, self._pushed, None), self._kept))
            # egglog plans a rule when it first runs it, and `pop` would lose a later plan.
            self.run(f"{self._schedule} (run expose)")
        self._define("(push)")
        self._pushed = len(self._kept)
        self._nodes, self._has_blocks = self._pushed + 1, False

    def tidy(self) -> None:
        """Ends a query. The values that it gave may mean nothing afterwards."""
        if self._nodes > self._pushed + _PILE or self._has_blocks:
            self._define("(pop)")
            self._push()

    def evaluate(
        self, terms: Sequence[Term], theory: Theory, tick: Tick
    ) -> tuple[list[bindings.Value], list[Head]]:
        """The value of `nf` for each term, and the symbols in the order of their numbers."""
        table = Table(terms, theory, self._kept, self._nodes, tick)
        parts = slices(table, tick) if table.end > self._nodes else []
        texts = [text_of(rows, table.rows) for rows in parts]
        self._nodes = table.end
        self._keep_some_of(table.rows)
        if table.blocks:
            self._load_blocks(table.text_of_blocks())
        roots, heads = table.roots, list(table.symbols)
        del table, parts  # On the largest input, egglog needs the room.
        for text in texts:
            tick()
            self._load("row", text)
            self.run(self._schedule)
        few = self._nodes <= len(self._numbers)
        numbers = self._numbers if few else self._values_below(self._nodes)
        return [self.lookup("nf", numbers[root]) for root in roots], heads

    def _keep_some_of(self, rows: Mapping[Row, int]) -> None:
        for row in islice(rows, _KEPT - len(self._kept)):
            if max(row[1:]) < _FEW:
                self._kept[row] = rows[row]

    def _load_blocks(self, text: str) -> None:
        if not self._has_blocks:
            self._define(block_rule(BLOCK))
            self._has_blocks = True
        self._load("block", text)

    def _load(self, relation: str, text: str) -> None:
        path = self._file.holding(text)
        if relation not in self._commands:
            self._commands[relation] = bindings.Input(_SPAN, relation, path)
        self.egraph.run_program(self._commands[relation])

    def run(self, schedule: str) -> None:
        """Uses `run-schedule`, since egglog keeps a report of each bare `run`, even past `pop`."""
        if schedule not in self._commands:
            (self._commands[schedule],) = self.egraph.parse_program(f"(run-schedule {schedule})")
        self.egraph.run_program(self._commands[schedule])

    def lookup(self, function: str, argument: bindings.Value) -> bindings.Value:
        if (value := self.egraph.lookup_function(function, [argument])) is None:
            raise VerificationError("the e-graph found no normal form for a term")
        return value

    def _values_below(self, count: int) -> list[bindings.Value]:
        """Only egglog can make the Value of a number, and it is far cheaper to ask for many."""
        call = bindings.Call(_SPAN, "vec-range", [bindings.Lit(_SPAN, bindings.Int(count))])
        return self.egraph.value_to_vec(self.egraph.eval_expr(call)[1])
