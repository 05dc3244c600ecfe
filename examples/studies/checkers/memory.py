"""Allocation and deallocation. Each cell holds the address of its block, or null if it is free."""

from itertools import groupby

from .common import NULL, Cells, Level, cell


def runs(block: Cells) -> list[tuple[int, range]]:
    """Each run of equal cells: their value and their addresses."""
    groups = ((value, list(cells)) for value, cells in groupby(range(len(block)), block.__getitem__))
    return [(value, range(cells[0], cells[-1] + 1)) for value, cells in groups]


def arena(block: Cells) -> bool:
    return all(value in (NULL, cells.start) for value, cells in runs(block))


def vacant(block: Cells, p: int, n: int) -> bool:
    return any(value == NULL and p in cells and p + n - 1 in cells for value, cells in runs(block))


def has_room(block: Cells, n: int) -> bool:
    return any(value == NULL and len(cells) >= n for value, cells in runs(block))


def claimed(before: Cells, after: Cells, p: int, n: int) -> bool:
    return after == [p if i in range(p, p + n) else value for i, value in enumerate(before)]


def can_allocate(block: Cells, n: int) -> bool:
    return n > 0 and arena(block)


def allocate(before: Cells, n: int, after: Cells, p: int) -> bool:
    if not has_room(before, n):
        return (after, p) == (before, NULL)
    return vacant(before, p, n) and claimed(before, after, p, n)


def can_deallocate(block: Cells, p: int) -> bool:
    return arena(block) and p in (NULL, cell(block, p))


def deallocate(before: Cells, p: int, after: Cells) -> bool:
    return after == [NULL if value == p else value for value in before]


LEVELS = [
    Level(arena),
    Level(vacant),
    Level(has_room),
    Level(claimed),
    Level(allocate, can_allocate),
    Level(deallocate, can_deallocate),
]
