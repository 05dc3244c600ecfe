"""Linear and binary search between two inclusive bounds."""

from .common import NULL, Cells, Level


def places(a: Cells, left: int, right: int, e: int) -> Cells:
    return [i for i, value in enumerate(a) if value == e and left <= i <= right]


def occurs(a: Cells, left: int, right: int, e: int) -> bool:
    return bool(places(a, left, right, e))


def located(a: Cells, left: int, right: int, e: int, rv: int) -> bool:
    return rv in (places(a, left, right, e) or [NULL])


def has_bounds(a: Cells, left: int, right: int, _e: int) -> bool:
    return 0 <= left <= right < len(a)


def linear_search(a: Cells, left: int, right: int, e: int, rv: int) -> bool:
    return rv == min(places(a, left, right, e), default=NULL)


def ascending(a: Cells, left: int, right: int) -> bool:
    return a[left : right + 1] == sorted(a[left : right + 1])


def can_bisect(a: Cells, left: int, right: int, e: int) -> bool:
    return has_bounds(a, left, right, e) and ascending(a, left, right)


def binary_search(a: Cells, left: int, right: int, e: int, rv: int) -> bool:
    return located(a, left, right, e, rv)


LEVELS = [
    Level(occurs),
    Level(located),
    Level(linear_search, has_bounds),
    Level(ascending),
    Level(binary_search, can_bisect),
]
