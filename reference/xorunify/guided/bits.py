"""Sets of small natural numbers, as the bits of an integer."""

from collections.abc import Iterator, Sequence

_FEW = 64  # With more members, adding up single bits would take quadratic time.
_bit = (1).__lshift__


def bit_set(numbers: Sequence[int]) -> int:
    """Returns the set of these numbers, which must be distinct."""
    if len(numbers) <= _FEW:
        return sum(map(_bit, numbers))
    octets = bytearray(max(numbers) // 8 + 1)
    for number in numbers:
        octets[number >> 3] |= 1 << (number & 7)
    return int.from_bytes(octets, "little")


def members(bits: int) -> Iterator[int]:
    """Yields the members in ascending order."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
