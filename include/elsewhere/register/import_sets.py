"""Defines a set of imports, with which the register records which exports hold a row."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class ImportSet:
    """A set of imports, each known by its place in the order of arrival. It is used like a `frozenset`.

    Cumulative exports repeat a row in hundreds of imports. A `frozenset` of those takes kilobytes, so the members are
    kept as the bits of one number.
    """

    bits: int = 0

    @classmethod
    def of(cls, places: Iterable[int]) -> "ImportSet":
        return cls(sum(1 << place for place in set(places)))

    def __contains__(self, place: int) -> bool:
        return bool(self.bits & (1 << place))

    def __iter__(self) -> Iterator[int]:
        bits = self.bits
        return (place for place in range(bits.bit_length()) if bits & (1 << place))

    def __or__(self, other: "ImportSet") -> "ImportSet":
        return ImportSet(self.bits | other.bits)

    def __sub__(self, other: "ImportSet") -> "ImportSet":
        return ImportSet(self.bits & ~other.bits)

    def isdisjoint(self, other: "ImportSet") -> bool:
        return not self.bits & other.bits
