"""The example that searches for attacks."""

import ast
import os
import random
import runpy
import sys
from functools import reduce
from itertools import product
from types import SimpleNamespace

import pytest

import xorunify
from tests.support import EXAMPLES, LONG, ROOT, count, run
from xorunify import ZERO, App, Substitution, Var, equal, exp, inv, parse_term, parse_theory, root
from xorunify_normalize.terms.term import is_sum, name_of, subterms

PATH = EXAMPLES / "intruder.py"
intruder = SimpleNamespace(**runpy.run_path(str(PATH)))
Step, Role, Protocol, normal = intruder.Step, intruder.Role, intruder.Protocol, intruder.normal
ATTACKED = [name for name in intruder.PROTOCOLS if name != "Needham-Schroeder-Lowe"]
PUBLIC = [*intruder.AGENTS, intruder.OWN_NONCE, ZERO]
DESTRUCTORS = parse_theory(
    "use exponentiation projections symmetric-encryption; rule dec({M}K, inv(K)) -> M"
)


def term(text):
    return parse_term(text, theory=intruder.THEORY)


def protocol(*roles, knows=""):
    """A role is text such as `receive X unless a; send h(X); secret s`."""

    def step(text):
        action, _, rest = text.strip().partition(" ")
        message, *refused = map(term, rest.split(" unless "))
        return Step(action, message, tuple((message, other) for other in refused))

    made = (Role(intruder.ALICE, (), tuple(map(step, role.split(";")))) for role in roles)
    return Protocol(tuple(made), tuple(map(term, filter(None, knows.split(";")))))


# Derivations, which share nothing with the example's own deduction


def recipe(wanted, messages):
    """How he computes the term from the messages W0, W1, ..., or None."""
    recipes = {name: name for name in PUBLIC}
    recipes |= {normal(message): Var(f"W{i}") for i, message in enumerate(messages)}
    useful = list(subterms([normal(wanted), *recipes]))
    factors = [t.args[1] for t in useful if name_of(t) in ("exp", "root")]
    for t in useful:  # On the way from one power to another, he may hold any of their factors.
        fewer = (normal(undo(t, k)) for k in factors for undo in (exp, root))
        useful += {u for u in fewer if u not in useful and height(u) < height(t)}
    while normal(wanted) not in recipes:
        steps = next_steps(recipes, useful, factors)
        if not (new := {t: how for t, how in steps if t in useful and t not in recipes}):
            return None
        recipes |= new
    return recipes[normal(wanted)]


def height(power):
    return 1 + height(power.args[0]) if name_of(power) in ("exp", "root") else 0


def next_steps(recipes, useful, factors):
    span = {frozenset(): ZERO}  # Of the known sums alone, since it doubles with each.
    for t, how in recipes.items():
        if name_of(t) == "pair":
            yield from zip(t.args, [App("fst", how), App("snd", how)], strict=True)
        if name_of(t) == "senc" and t.args[1] in recipes:
            yield t.args[0], App("sdec", how, recipes[t.args[1]])
        if name_of(t) == "enc" and (key := normal(inv(t.args[1]))) in recipes:
            yield t.args[0], App("dec", how, recipes[key])
        for k in recipes.keys() & factors:
            yield from ((normal(op(t, k)), op(how, recipes[k])) for op in (exp, root))
        if is_sum(t) and frozenset(t.args) not in span:
            span |= {summands ^ set(t.args): sum_ ^ how for summands, sum_ in span.items()}
    for t in useful:
        if t.args and name_of(t) != "inv" and recipes.keys() >= set(t.args):
            yield t, App(t.symbol, *map(recipes.get, t.args))
        for summands, how in span.items():
            if recipes.keys() >= (rest := summands ^ set(t.args if is_sum(t) else [t])):
                yield t, xorunify.xor(how, *map(recipes.get, rest))


def assert_derivable(wanted, messages):
    """The recipe holds nothing private, and the e-graph confirms what it computes."""
    how = recipe(wanted, messages)
    assert how is not None, f"he cannot build {wanted}"
    for t in subterms([how]):
        assert isinstance(t, Var) or t in PUBLIC or (t.args and t.symbol != "inv")
    sent = Substitution({Var(f"W{i}"): message for i, message in enumerate(messages)})
    assert equal(sent.apply(how), wanted, theory=DESTRUCTORS)


def attack_on(protocol, sessions=1):
    """What the search finds, once each message of the intruder's has been derived."""
    trace = intruder.find_attack(protocol, sessions)
    sent = list(protocol.knowledge)
    for _, (action, message, unequal) in trace or ():
        assert not xorunify.variables(message)
        assert not any(equal(s, t, theory=DESTRUCTORS) for s, t in unequal)
        if action == "send":
            sent.append(message)
        else:
            assert_derivable(message, sent)
    assert trace is None or trace[-1][1].action == "secret"
    return trace


# The file


def test_it_passes_mypy():
    roots = os.pathsep.join(str(ROOT / root) for root in ("normalize", "reference", "props"))
    done = run(sys.executable, "-m", "mypy", "--strict", PATH, cwd=ROOT, MYPYPATH=roots)
    assert done.returncode == 0, done.stdout


def test_it_uses_public_names_alone():
    used = set()
    for node in ast.walk(ast.parse(PATH.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("xorunify"):
            used |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", None) == "xu":
            used.add(f"xorunify.{node.attr}")
    assert "xorunify.unify" in used
    assert used <= {f"xorunify.{name}" for name in xorunify.__all__}


def test_it_stays_an_example():
    assert len(PATH.read_text("utf-8").splitlines()) < 400


# Known protocols


@pytest.mark.parametrize("name", ATTACKED)
def test_an_attack_needs_each_message_that_was_sent(name):
    protocol = intruder.PROTOCOLS[name]
    trace = attack_on(protocol)
    assert [step.action for _, step in trace].count("receive") == 3
    assert intruder.replays(trace, protocol.knowledge)
    for i, (_, step) in enumerate(trace):
        if step.action == "send":
            assert not intruder.replays(trace[:i] + trace[i + 1 :], protocol.knowledge)


@pytest.mark.scaled
def test_lowes_repair_holds():
    assert intruder.find_attack(intruder.PROTOCOLS["Needham-Schroeder-Lowe"], 1 + LONG) is None


def test_without_his_private_key_the_intruder_finds_nothing():
    roles, knowledge = intruder.PROTOCOLS["Needham-Schroeder"]
    assert intruder.find_attack(Protocol(roles, knowledge[:-1])) is None


def bull(seal, knows="a; b; c; server; start; kc"):
    """Recursive authentication of a, b and c, where c is the intruder, with his key kc.

    `seal` is how the server hides a session key under the hash of its receiver's key and nonce.
    """

    def request(who, to, nonce, inner="start"):
        return f"<h(k{who}, <{who}, {to}, {nonce}, {inner}>), {who}, {to}, {nonce}, {inner}>"

    def ticket(who, peer, nonce, key):
        sealed = seal.format(key, f"h(k{who}, {nonce})")
        return f"{who}, {peer}, {sealed}, senc(<{who}, {peer}, {nonce}>, {key})"

    chain = request("c", "server", "Nc", request("b", "c", "Nb", request("a", "b", "Na")))
    issued = "a b Na kab", "b a Nb kab", "b c Nb kbc", "c b Nc kbc"
    first = "<Mac, a, b, N, start>"
    return protocol(
        f"send {request('a', 'b', 'na')}; receive <{ticket('a', 'b', 'na', 'kab')}>; secret kab",
        f"receive {first}; send {request('b', 'c', 'nb', first)}",
        f"receive {chain}; send <{', '.join(ticket(*words.split()) for words in issued)}>",
        knows=knows,
    )


def test_bulls_protocol_falls_to_the_attack_of_ryan_and_schneider():
    """One hash masks both of b's keys, so kbc gives kab away."""
    assert attack_on(bull("{} + {}")) is not None
    assert attack_on(bull("{} + {}", knows="a; b; c; server; start")) is None
    assert attack_on(bull("senc({}, {})")) is None


@pytest.mark.parametrize(
    ("second", "third", "is_attacked"),
    [
        ("X", "X^(1 / a)", True),
        ("X unless m^a", "X^(1 / a)", True),
        ("senc(X, k)", "X^(1 / a)", False),
    ],
    ids=["reflected", "reflected with an exponent of his own", "authenticated"],
)
def test_shamirs_three_pass(second, third, is_attacked):
    alice = f"send m^a; receive {second}; send {third}; secret m"
    assert (attack_on(protocol(alice)) is not None) == is_attacked


# Each ability, beside a protocol in which it is of no use


def nested(form, innermost, depth):
    return reduce(lambda inner, i: form.format(inner, i=i), range(depth), innermost)


FIELDS = ", ".join(f"X{i}" for i in range(10))
KEY_CHAIN = ", ".join(f"senc(k{i + 1}, k{i})" for i in range(12))
SUM_CHAIN = ", ".join(f"k{i + 1} + k{i}" for i in range(12))
TICKETS = ", ".join(f"senc(<t{i}, {{0}}{i}>, k)" for i in range(10))
ABILITIES = {
    "ten fields": (f"receive <{FIELDS}, {{}}>; send s", "ni", "k"),
    "ten public names": (f"receive <{'ni, ' * 10}{{}}>; send s", "ni", "k"),
    "twelve hashes": (f"receive {nested('h({})', '{}', 12)}; send s", "X", "k"),
    "twelve keys": (f"send <{KEY_CHAIN}, senc(s, k12), {{}}>", "k0", "h(k0)"),
    "twelve sums": (f"send <{SUM_CHAIN}, s + k12, {{}}>", "k0", "k0 + k"),
    "his own exponent": ("send s^{}", "ni", "k"),
    "his own root": ("send s^(1 / {})", "ni", "k"),
    "several exponents": ("send <a, b, s^(a * a * ni / b / {})>", "h(a)", "k"),
    "one power from another": ("send <a, b, g^(c * a)>; receive g^(b * b * {}); send s", "c", "d"),
    "a cipher under an exponent": ("send senc(s, ni)^{}", "ni", "k"),
    "a cipher in a sum": ("send <senc(s, ni) + k, {}>", "k", "h(k)"),
    "a sum under an exponent": ("send <(s + k)^ni, k^{}>", "ni", "a"),
    "a root of a cipher": ("send senc(s, ni)^a; receive X; send X^(1 / {})", "a", "b"),
    "two oracles": (
        "send s^(a * b); receive X; send X^(1 / a); receive Y; send Y^{}",
        "(1 / b)",
        "b",
    ),
    "a signature made to order": (
        "receive Y; send Y^(1 / {}); receive X; receive X^e; send s",
        "e",
        "d",
    ),
    "anything for a masked value": ("receive <X + k, {}>; send s", "h(X + k)", "X"),
    "anything for a power": ("receive <X^k, {}>; send s", "h(X^k)", "X"),
    "anything for an inverse": ("receive <inv(X), {}>; send s", "h(inv(X))", "X"),
    "summands that meet": ("receive X; send <s + h(X, k), h({}, k)>", "ni", "n"),
    "summands that cancel": ("receive X; send s + h(X, k) + h({}, k)", "ni", "n"),
    "exponents that cancel": ("receive X; send s^(h(X, k) / h({}, k))", "ni", "n"),
    "a key that he chose": ("send <p, {}>; receive K; send enc(s, K)", "inv(p)", "inv(q)"),
    "values that must differ": (
        "receive X unless ni; receive Y unless ni unless X; send {}",
        "s",
        "k",
    ),
    "a base in its own exponent": ("send s + k; receive (X + {})^X; send s", "ni", "s"),
    "a power in a sum": ("receive X; send a + X^a; receive a + ni^(a * {}); send s", "ni", "k"),
    "a later secret": ("secret k; send {}", "s", "h(s)"),
    "a send that is refused": ("receive X; send {}; send X unless X", "s", "h(s)"),
}


@pytest.mark.parametrize("name", ABILITIES)
def test_an_ability(name):
    role, weak, strong = ABILITIES[name]
    assert attack_on(protocol(role.format(weak), "secret s")) is not None
    assert attack_on(protocol(role.format(strong), "secret s")) is None


def test_ten_ciphers_in_one_message():
    sent, expected = TICKETS.format("n"), TICKETS.format("X")
    assert attack_on(protocol(f"send <{sent}>; receive <{expected}>; send X9; secret n9"))
    assert not attack_on(protocol(f"send <{sent}>; receive <{expected}>; send X9; secret n8"))


def test_braces_are_asymmetric():
    assert attack_on(protocol("send {s}k; secret s", knows="k")) is None
    assert attack_on(protocol("send {s}k; secret s", knows="inv(k)")) is not None


def test_an_attack_that_takes_two_sessions():
    """The oracle removes one layer of encryption, and the secret has two."""
    layers = protocol("send {{s}k}k; secret s", "receive {X}k; send X")
    assert attack_on(layers, 1) is None
    assert attack_on(layers, 2) is not None


def test_a_pad_that_is_used_twice():
    (role,), knowledge = protocol("send s + Pad; send m + Pad; secret s", knows="m")
    roles = (role._replace(fresh=(Var("Pad"),)),)
    assert attack_on(Protocol(roles, knowledge)) is not None
    assert attack_on(Protocol(roles)) is None


# The bound


def test_a_search_that_is_cut_off_never_says_that_it_found_none():
    def outcome(name, most):
        try:
            return intruder.find_attack(intruder.PROTOCOLS[name], 1, most) is not None
        except intruder.CutOff:
            return "cut off"

    bounds = range(1, 100, 14)
    assert {outcome("Needham-Schroeder", most) for most in bounds} == {"cut off", True}
    assert {outcome("Needham-Schroeder-Lowe", most) for most in bounds} == {"cut off", False}


def test_nor_does_the_command():
    lines = run(sys.executable, PATH, "--states", "5").stdout.splitlines()
    reason = "undecided, since the search was cut off after 5 states"
    assert lines == [f"{name}: {reason}" for name in intruder.PROTOCOLS]


# Against trying values


X = Var("X")


def random_term(generator, depth, leaves):
    if not depth or generator.random() < 0.25:
        return generator.choice(leaves)
    symbol = generator.choice(
        ["pair", "senc", "enc", "h", "xor", "xor", "exp", "exp", "root", "inv"]
    )
    args = (random_term(generator, depth - 1, leaves) for _ in range(1 + (symbol != "inv")))
    return App(symbol, *args)


def random_role(generator):
    """It sends, takes a value of the intruder's, and answers. Its secret may be in some answer."""
    names = [*map(App, "sak"), intruder.OWN_NONCE]
    first, reply, other = (random_term(generator, 2, names + more) for more in ([], [X] * 3, [X]))
    answer = normal(Substitution({X: generator.choice(subterms([first]))}).apply(reply))
    secret = generator.choice([other, answer, generator.choice(subterms([answer]))])
    steps = [("send", first), ("receive", X), ("send", reply), ("secret", secret)]
    return Role(intruder.ALICE, (), tuple(Step(*step) for step in steps))


def some_value_gives_an_attack(role):
    own = Substitution({X: intruder.OWN_NONCE})
    values = subterms([normal(own.apply(step.term)) for step in role.steps])
    atoms = [value for value in values if not value.args]
    values += [op(s, t) for s, t in product(values, atoms) for op in (xorunify.xor, exp, root)]
    instances = (Substitution({X: value}) for value in dict.fromkeys(map(normal, values)))
    return any(
        intruder.replays([(role.agent, step.under(each)) for step in role.steps], [])
        for each in instances
    )


@pytest.mark.scaled
def test_the_search_misses_no_attack_that_trying_values_finds():
    generator, roles, attacked = random.Random(0), {}, 0
    while len(roles) < count(25, 1000):
        roles[random_role(generator)] = None
    for role in roles:
        if attack_on(Protocol((role,))) is not None:
            attacked += 1
        else:
            assert not some_value_gives_an_attack(role), intruder.narrated(
                [(role.agent, step) for step in role.steps]
            )
    assert 0.2 * len(roles) <= attacked <= 0.8 * len(roles)


# The replay


@pytest.mark.parametrize(
    ("wanted", "known", "expected"),
    [
        ("m", "{m}pk(a); pk(a)", False),
        ("m", "{m}pk(a); <b, inv(pk(a))>", True),
        ("inv(k)", "k", False),
        ("m", "senc(m, a + c); a + b; b + c", True),
        ("a", "a + b; b + c; a + c", False),
        ("exp(exp(g, a), b)", "exp(g, b); a", True),
        ("g", "exp(g, b); b", True),
        ("b", "exp(g, b); g", False),
        ("exp(exp(g, a), b)", "exp(g, a); exp(g, b); g", False),
    ],
)
def test_what_the_replay_lets_the_intruder_build(wanted, known, expected):
    messages = list(map(parse_term, known.split(";")))
    trace = [(intruder.BOB, Step("receive", parse_term(wanted)))]
    assert intruder.replays(trace, messages) == expected
    assert (recipe(parse_term(wanted), messages) is not None) == expected


def test_the_replay_holds_agents_to_their_tests():
    key = inv(App("k"))
    trace = ((intruder.BOB, Step("receive", key, unequal=((key, inv(inv(key))),))),)
    assert not intruder.replays(trace, [key])
