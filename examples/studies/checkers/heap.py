"""A binary min-heap in an array."""

from .common import Cells, Level


def heap(a: Cells) -> bool:
    return all(value <= child for i, value in enumerate(a) for child in a[2 * i + 1 : 2 * i + 3])


def added(a: Cells, x: int, b: Cells) -> bool:
    return sorted([*a, x]) == sorted(b)


def can_push(a: Cells, _x: int) -> bool:
    return heap(a)


def push(a: Cells, x: int, b: Cells) -> bool:
    return heap(b) and added(a, x, b)


def can_pop(a: Cells) -> bool:
    return bool(a) and heap(a)


def pop(a: Cells, x: int, b: Cells) -> bool:
    return heap(b) and [x, *sorted(b)] == sorted(a)


LEVELS = [Level(heap), Level(added), Level(push, can_push), Level(pop, can_pop)]
