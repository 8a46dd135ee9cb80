"""The modules that a file has defined so far."""

from graphlib import CycleError, TopologicalSorter

from xorunify.maude.language import prelude
from xorunify.maude.language.declarations import Declarations
from xorunify.maude.language.modules import Module
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.language.tokens import Token, quoted

MAX_IMPORTS = 200


class Library:
    """As in Maude, a module that is defined again is also replaced in its importers."""

    def __init__(self) -> None:
        self._defined = prelude.modules()
        self._modules: dict[str, Module] = {}

    def define(self, declarations: Declarations) -> None:
        for name in declarations.imports:
            if name.text not in self._defined and declarations.refusal is None:
                declarations.refusal = _unknown(name)
        if declarations.name in self._defined:
            self._modules.clear()
        self._defined[declarations.name] = declarations

    def forget(self, refusal: Refusal) -> None:
        """Refuses every module so far, because a file that is loaded may have replaced any."""
        self._modules.clear()
        for declarations in self._defined.values():
            if not declarations.is_prelude:
                declarations.refusal = declarations.refusal or refusal

    def find(self, name: Token) -> Module:
        if name.text not in self._defined:
            raise _unknown(name)
        if name.text not in self._modules:
            for needed in self._needed(name):
                if needed not in self._modules:
                    direct = [self._modules[m.text] for m in self._defined[needed].imports]
                    self._modules[needed] = Module(self._defined[needed], direct)
        return self._modules[name.text]

    def _needed(self, name: Token) -> list[str]:
        graph: dict[str, list[str]] = {}
        stack, imports = [name.text], 0
        while stack:
            if (current := stack.pop()) in graph:
                continue
            if (refusal := self._defined[current].refusal) is not None:
                raise refusal
            graph[current] = [imported.text for imported in self._defined[current].imports]
            stack += graph[current]
            imports += current != name.text and not self._defined[current].is_prelude
            if imports > MAX_IMPORTS:
                raise Refusal(f"the module imports more than the limit of {MAX_IMPORTS} others")
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            raise Malformed(f"the module {quoted(error.args[1][0])} imports itself") from None


def _unknown(name: Token) -> Refusal:
    cause = f"the module {quoted(name.text)} is not defined above"
    return Refusal(f"{cause}, and of the prelude only BOOL and NAT are known", name.offset)
