"""Searches a bounded number of protocol sessions for attacks, by solving intruder constraints.

    python intruder.py [--sessions N] [--states N]

The network is the intruder. Each message that an agent accepts is a goal: the intruder must build
it from what was sent before. Goals are reduced until only variables are left, which he may fill at
will. xorunify does all that depends on XOR, keys and exponents.

{m}k is asymmetric: it takes inv(k) to open it. senc(m, k) is symmetric. An attack is replayed on
ground terms before it is printed. The search is not complete, so "none found" proves nothing.
"""

import argparse
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import product
from typing import Literal, NamedTuple

import xorunify as xu
from xorunify import ZERO, App, Substitution, Term, Var, enc, exp, inv, pair

THEORY = xu.Theory(["exponentiation"])
POWERS = {"exp", "root"}
ALICE, BOB, INTRUDER = AGENTS = [App(name, sort="agent") for name in ("alice", "bob", "intruder")]
OWN_NONCE = App("ni")
MAX_STATES = 10_000


class Step(NamedTuple):
    action: Literal["send", "receive", "secret"]  # A secret is what the intruder must not learn.
    term: Term
    unequal: tuple[tuple[Term, Term], ...] = ()  # The step is taken only if these pairs differ.

    def under(self, substitution: Substitution) -> "Step":
        pairs = tuple((substitution.apply(s), substitution.apply(t)) for s, t in self.unequal)
        return Step(self.action, substitution.apply(self.term), pairs)


class Role(NamedTuple):
    agent: Term
    fresh: tuple[Var, ...]  # They stand for new nonces in each session.
    steps: tuple[Step, ...]


class Protocol(NamedTuple):
    roles: tuple[Role, ...]
    knowledge: tuple[Term, ...] = ()  # Beyond the agents' names, and his own nonce.


Trace = tuple[tuple[Term, Step], ...]  # Each step with its agent.


# What the intruder can deduce. Here a variable is a name like any other.


@cache
def normal(term: Term) -> Term:
    return xu.normalize(term, theory=THEORY)


def symbol(term: Term) -> str | None:
    return term.symbol if isinstance(term, App) else None


def closure(start: Iterable[Term], neighbours: Callable[[Term], Iterable[Term]]) -> list[Term]:
    terms = list(dict.fromkeys(start))
    for term in terms:  # The list grows as it is read.
        terms += [other for other in dict.fromkeys(neighbours(term)) if other not in terms]
    return terms


def openings(term: Term) -> Iterator[tuple[Term, Sequence[Term]]]:
    """What he can take out of a term in one step, and the keys that it takes."""
    match symbol(term), term.args:
        case "pair", parts:
            yield from ((part, []) for part in parts)
        case "xor", parts:
            yield from ((part, [key for key in parts if key != part]) for part in parts)
        case "enc", (message, key):
            yield message, [normal(inv(key))]
        case "senc" | "exp" | "root", (message, key):
            yield message, [key]
        case _:
            pass


def stripped(term: Term, known: set[Term]) -> Term:
    """Without the exponents that he knows, which he can undo and redo in any order."""
    if (name := symbol(term)) not in POWERS:
        return term
    base, factor = stripped(term.args[0], known), term.args[1]
    return base if factor in known else normal(App(str(name), base, factor))


def sums(known: set[Term], candidates: Iterable[Term]) -> set[Term]:
    """The candidates that are sums of known terms, by Gaussian elimination on sets of summands."""
    basis: dict[Term, set[Term]] = {}

    def reduced(term: Term) -> set[Term]:
        row = set(term.args) if symbol(term) == "xor" else {term}
        for pivot, other in basis.items():
            row = row ^ other if pivot in row else row
        return row

    for row in filter(None, map(reduced, known)):
        basis[next(iter(row))] = row
    return {term for term in candidates if not reduced(term)}


def deduced(messages: Iterable[Term], goal: Term) -> set[Term]:
    """All that he can get among the subterms of these normal terms. He can apply all but inv."""
    known, size = {*messages, *AGENTS, OWN_NONCE, ZERO}, 0
    subterms = closure([goal, *known], lambda term: term.args)
    while size < len(known):
        size = len(known)
        known |= {part for t in known for part, keys in openings(t) if known.issuperset(keys)}
        known |= {t for t in subterms if t.args and symbol(t) != "inv" and known >= set(t.args)}
        known |= {stripped(t, known) for t in known}
        known |= {t for t in subterms if stripped(t, known) in known} | sums(known, subterms)
    return known


# Constraints


@dataclass(frozen=True)
class State:
    """Its terms stay as they were written, and `value` gives what they stand for by now."""

    messages: tuple[Term, ...]
    sessions: tuple[Role, ...]  # With the steps that they have left.
    trace: Trace = ()
    goals: tuple[tuple[Term, int], ...] = ()  # Each with the number of messages sent before it.
    bindings: Substitution = field(default_factory=Substitution)

    def value(self, term: Term) -> Term:
        return normal(self.bindings.apply(term))

    def bound(self, unifier: Substitution) -> "State":
        return replace(self, bindings=self.bindings.compose(unifier))

    def terms(self) -> list[Term]:
        """They hold every variable in use, so new ones must avoid them."""
        steps = [step for _, step in self.trace] + [s for role in self.sessions for s in role.steps]
        return [*(step.term for step in steps), *xu.variables(self.bindings)]

    def essence(self) -> object:
        """Equal for two runs that differ only in an order that no goal depends on."""
        goals = {(self.value(term), frozenset(self.messages[:time])) for term, time in self.goals}
        steps = {(step, self.value(step.term)) for _, step in self.trace}
        return self.sessions, frozenset(steps), frozenset(goals), len(self.goals)

    def is_allowed(self) -> bool:
        pairs = (sides for _, step in self.trace for sides in step.unequal)
        return all(self.value(s) != self.value(t) for s, t in pairs)


Way = tuple[State, Sequence[Term]]  # To a goal: an instance of the state, and the goals then left.


def reductions(state: State) -> list[State] | None:
    """The ways on from the first goal that is not just a new variable. None if there is no such."""
    chosen: list[Term] = []
    for i, (written, time) in enumerate(state.goals):
        if isinstance(goal := state.value(written), App) or goal in chosen:
            before, after = state.goals[:i], state.goals[i + 1 :]
            messages = list(map(state.value, state.messages[:time]))
            return [
                replace(instance, goals=(*before, *((term, time) for term in needed), *after))
                for instance, needed in ways(state, goal, messages, chosen)
            ]
        chosen.append(goal)
    return None


def ways(state: State, goal: Term, messages: list[Term], chosen: list[Term]) -> Iterator[Way]:
    """Deduction has no bound. The search branches only on what the variables stand for."""
    known = deduced(messages + chosen, goal)
    if goal in known or symbol(goal) == "pair":
        yield state, () if goal in known else goal.args
        return
    parts = closure(messages, lambda term: (part for part, _ in openings(term)))
    lacking = closure([goal], lambda term: (t for t in sources(term, parts) if t not in known))
    free = [term for term in lacking if isinstance(term, Var)]
    if free and goal in deduced([*known, *free], goal):
        yield state, free
    new = xu.rename_apart(Var("E"), avoid=state.terms()).apply(Var("E"))
    for term, x in product(filter(may_collapse, lacking), free):
        # He may send anything for X + k: that only says what X is. The other variables stay.
        others = [y for y in xu.variables(term) if y != x]
        choice = xu.match(App("all", term, *others), App("all", new, *others), theory=THEORY)
        if choice is not None:
            yield state.bound(choice.restrict([x])), [new, goal]
    parts += [summand for term in lacking if symbol(term) == "xor" for summand in term.args]
    pairs = [sides for sides in product(lacking, parts) if set(sides).isdisjoint(free)]
    pairs += [(stripped(term, known), stripped(other, known)) for term, other in pairs]
    for term, other in dict.fromkeys(pairs):
        if term != other and xu.variables([term, other]) and may_equal(term, other):
            yield from ((instance, [goal]) for instance in meetings(state, term, other, new))


def meetings(state: State, term: Term, other: Term, new: Term) -> Iterator[State]:
    """Instances in which the terms are equal, or else differ by an exponent that he may choose."""
    unify = partial(xu.unify, term, theory=THEORY, avoid=[*state.terms(), new], verify=False)
    yield from map(state.bound, unify(other))
    # Only where an unknown base gives way to the other term's, or new exponents would never end.
    has_open_base = any(symbol(t) in POWERS and may_collapse(t) for t in (term, other))
    if has_open_base and set(xu.variables(term)).isdisjoint(xu.variables(other)):
        yield from map(state.bound, unify(exp(other, new)))


def sources(term: Term, parts: list[Term]) -> Iterator[Term]:
    """What might help him to the term: its arguments, or a part that holds it, with the keys."""
    yield from term.args
    for part in parts:
        for inner, keys in openings(part):
            if inner == term or {symbol(part), symbol(term)} <= POWERS:
                yield from (part, *keys)


def may_collapse(term: Term) -> bool:
    """Whether an instance may have any symbol on top, as with X + k, inv(X) and exp(X, k)."""
    heads = term.args if symbol(term) == "xor" else term.args[:1]
    is_transparent = symbol(term) in {"xor", "inv", *POWERS}
    return is_transparent and any(isinstance(t, Var) or may_collapse(t) for t in heads)


def may_equal(first: Term, second: Term) -> bool:
    """And whether that is news: pairs and sums meet part by part, and a variable can wait."""
    symbols = {symbol(first), symbol(second)}
    if symbols & POWERS or any(symbol(t) == "inv" and may_collapse(t) for t in (first, second)):
        return True
    return len(symbols) == 1 and symbols.isdisjoint(["pair", "xor", None])


# The search


class CutOff(Exception):
    """The search reached its bound, so there may be an attack that it has not seen."""


def sessions(roles: Iterable[Role], count: int) -> tuple[Role, ...]:
    """Copies of each role, with variables and nonces of their own."""
    copies: list[Role] = []
    for number, role in product(range(1, count + 1), roles):
        nonces = {x: App(x.name.lower() + str(number) * (count > 1)) for x in role.fresh}
        used = [step.term for copy in copies for step in copy.steps]
        apart = xu.rename_apart([step.term for step in role.steps], avoid=used)
        own = Substitution(nonces).compose(apart)
        copies.append(Role(role.agent, (), tuple(step.under(own) for step in role.steps)))
    return tuple(copies)


def moves(state: State, i: int) -> Iterator[State]:
    """Session i takes its next step, and then sends what it can: that never hurts the intruder."""
    role = state.sessions[i]
    step, rest = role.steps[0], role._replace(steps=role.steps[1:])
    state = replace(state, sessions=(*state.sessions[:i], rest, *state.sessions[i + 1 :]))
    if step.action == "secret" and rest.steps:
        yield from moves(state, i)  # This secret may hold, and a later one fall.
    state = replace(
        state,
        messages=state.messages + (step.term,) * (step.action == "send"),
        trace=(*state.trace, (role.agent, step)),
        goals=state.goals + ((step.term, len(state.messages)),) * (step.action != "send"),
    )
    sends = rest.steps and rest.steps[0].action == "send" and not rest.steps[0].unequal
    yield from moves(state, i) if sends and step.action != "secret" else [state]


def find_attack(protocol: Protocol, count: int = 1, most: int = MAX_STATES) -> Trace | None:
    """A shortest run of `count` sessions of each role that ends with a secret given away."""
    unstarted = sessions(protocol.roles, count)
    queue, seen = deque([State(protocol.knowledge, unstarted)]), set[object]()
    while queue:
        state = queue.popleft()
        if not state.is_allowed() or (essence := state.essence()) in seen:
            continue
        if len(seen) == most:
            raise CutOff(f"the search was cut off after {most:,} states")
        seen.add(essence)
        if (reduced := reductions(state)) is not None:
            queue.extendleft(reversed(reduced))
        elif not state.trace or state.trace[-1][1].action != "secret":
            for i, role in enumerate(state.sessions):
                earlier = i - len(protocol.roles)  # A role's copies may as well start in order.
                if role.steps and (earlier < 0 or state.sessions[earlier] != unstarted[earlier]):
                    queue.extend(moves(state, i))
        elif (trace := grounded(state)) is not None:
            if not replays(trace, protocol.knowledge):
                raise AssertionError(f"this is no attack:\n{narrated(trace)}")
            return trace
    return None


def grounded(state: State) -> Trace | None:
    """The trace, once he has filled each variable with an agent, his nonce, or a hash of that."""
    written = [t for _, s in state.trace for sides in ((s.term,), *s.unequal) for t in sides]
    free = xu.variables([state.value(term) for term in written])
    if not free:
        return tuple((agent, step.under(state.bindings)) for agent, step in state.trace)
    values = AGENTS if free[0].sort else [OWN_NONCE, App(f"hash{len(free)}", OWN_NONCE)]
    instances = (state.bound(Substitution({free[0]: value})) for value in values)
    return next(filter(None, map(grounded, filter(State.is_allowed, instances))), None)


def replays(trace: Trace, knowledge: Sequence[Term]) -> bool:
    """Whether the agents' tests pass, and the intruder can build all that he must, in time."""
    sent = list(map(normal, knowledge))
    for _, (action, term, unequal) in trace:
        if xu.variables(term) or any(normal(s) == normal(t) for s, t in unequal):
            return False
        if action == "send":
            sent.append(normal(term))
        elif normal(term) not in deduced(sent, normal(term)):
            return False
    return True


def narrated(trace: Trace) -> str:
    forms = {
        "send": "{} -> intruder: {}",
        "receive": "intruder -> {}: {}",
        "secret": "{} takes {} for a secret, but the intruder knows it",
    }
    lines = (forms[step.action].format(symbol(agent), normal(step.term)) for agent, step in trace)
    return "\n".join(f"  {n}. {line}" for n, line in enumerate(lines, 1)).replace(":agent", "")


# The protocols


def pk(agent: Term) -> Term:
    return App("pk", agent)


def needham_schroeder(reply: Callable[[Term, Term], Term]) -> Protocol:
    """`reply` is how Bob returns Alice's nonce, given that and his name.

    Alice talks to anyone. Bob expects his nonce to stay secret if his peer is honest.
    """
    a, b, na, nb = Var("A", "agent"), Var("B", "agent"), Var("Na"), Var("Nb")

    def messages(a: Term, b: Term) -> tuple[Term, Term, Term]:
        return enc(pair(na, a), pk(b)), enc(pair(nb, reply(na, b)), pk(a)), enc(nb, pk(b))

    first, second, third = messages(ALICE, b)
    initiator = Step("send", first), Step("receive", second), Step("send", third)
    first, second, third = messages(a, BOB)
    responder = Step("receive", first), Step("send", second), Step("receive", third)
    claim = Step("secret", nb, unequal=((a, INTRUDER),))
    roles = Role(ALICE, (na,), initiator), Role(BOB, (nb,), (*responder, claim))
    return Protocol(roles, (inv(pk(INTRUDER)),))


def diffie_hellman() -> Protocol:
    """They agree on a key, and Alice sends her password under it. Both refuse g as a half-key."""
    g, password, x, y, half = App("g"), App("password"), Var("X"), Var("Y"), Var("Half")
    accept = Step("receive", half, unequal=((half, g),))
    client = Step("send", exp(g, x)), accept, Step("send", App("senc", password, exp(half, x)))
    server = accept, Step("send", exp(g, y)), Step("receive", App("senc", password, exp(half, y)))
    roles = Role(ALICE, (x,), client), Role(BOB, (y,), (*server, Step("secret", password)))
    return Protocol(roles, (g,))


PROTOCOLS = {
    "Needham-Schroeder": needham_schroeder(lambda nonce, name: nonce),
    "Needham-Schroeder-Lowe": needham_schroeder(pair),
    "Needham-Schroeder-Lowe with XOR": needham_schroeder(xu.xor),
    "Diffie-Hellman": diffie_hellman(),
}


def main() -> None:
    parser = argparse.ArgumentParser(description="Search four protocols for attacks.")
    parser.add_argument("--sessions", type=int, default=1, help="of each role; the default is 1")
    parser.add_argument("--states", type=int, default=MAX_STATES, help="the most for a protocol")
    options = parser.parse_args()
    if min(options.sessions, options.states) < 1:
        parser.error("--sessions and --states must be at least 1")
    for name, protocol in PROTOCOLS.items():
        try:
            trace = find_attack(protocol, options.sessions, options.states)
            print(f"{name}: none found" if trace is None else f"{name}: attack\n{narrated(trace)}")
        except CutOff as reason:
            print(f"{name}: undecided, since {reason}")


if __name__ == "__main__":
    main()
