import json
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.fuzzing import targets
from tests.fuzzing.targets import SAMPLES, feed
from tests.maude import targets as maude
from tests.support import count, examples

JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-1, 25)
    | st.floats()
    | st.sampled_from(["X", "f", "xor", "inv", "a + X", "leaf", "flip", "", "\ud800"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["var", "X", "y", "unifiers", "let", "name"]), inner)
    ),
    max_leaves=6,
)


@pytest.mark.parametrize("target", SAMPLES)
def test_the_samples_are_accepted(target):
    """So that an edit of one gets far. Only the deep JSON is no answer."""
    for sample in SAMPLES[target]:
        if not sample.startswith("[["):
            target(sample.encode())


@pytest.mark.scaled
@pytest.mark.parametrize("target", SAMPLES)
def test_edited_text(target):
    chance = random.Random(0)
    samples = [re.findall(r"\w+|.", sample, re.DOTALL) for sample in SAMPLES[target]]
    for _ in range(count(60 if target in maude.SAMPLES else 400, 10_000)):
        tokens = list(chance.choice(samples))
        pieces = sorted(set(tokens))
        for _ in range(chance.randint(1, 4)):
            at = chance.randint(0, len(tokens))
            odd = chr(chance.randrange(chance.choice([0x80, 0x500, 0xD800]))) * chance.randint(0, 2)
            piece = chance.choice(pieces) if chance.random() < 0.7 else odd
            tokens[at : at + chance.randint(0, 2)] = [piece]
        feed(target, "".join(tokens).encode())


@pytest.mark.scaled
@pytest.mark.parametrize("target", SAMPLES)
def test_any_bytes(target):
    chance = random.Random(0)
    for _ in range(count(100, 5000)):
        values = chance.choice([range(256), range(128), b"\0\0\0\xfe\xff{}[]aX=\n"])
        feed(target, bytes(chance.choices(values, k=chance.randint(0, 40))))


@examples(400, 10_000)
@given(JSON)
def test_any_json_as_an_answer(value):
    for answer in value, [{"X": value}]:
        feed(targets.answer, json.dumps(answer).encode())


@examples(100, 10_000)
@given(JSON)
def test_any_json_as_variants(value):
    for answer in value, [value], [[value, {"X": value}]], [{"term": "X", "substitution": value}]:
        feed(targets.variants, json.dumps({"variants": answer}).encode())


def slots(value):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else []
    )
    for key in keys:
        yield value, key
        yield from slots(value[key])


@examples(700, 20_000)
@given(st.sampled_from(SAMPLES[targets.proof]), st.data())
def test_edited_proofs(text, data):
    file = json.loads(text)
    places = list(slots(file))
    container, key = places[data.draw(st.integers(0, len(places) - 1))]
    container[key] = data.draw(st.integers(0, 25) | JSON)
    feed(targets.proof, json.dumps(file).encode())
