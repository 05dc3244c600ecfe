"""What the checkers share. A string arrives as a list of code points."""

from collections.abc import Callable
from dataclasses import dataclass

Cells = list[int]
NULL = -1


@dataclass(frozen=True)
class Level:
    """`holds` takes the inputs and then the outputs. A contract also has `allows`, which takes the inputs."""

    holds: Callable[..., bool]
    allows: Callable[..., bool] | None = None


def cell(cells: Cells, at: int) -> int | None:
    """None outside the array, where Python would count from the end."""
    return cells[at] if 0 <= at < len(cells) else None


def same_size(*arrays: Cells) -> bool:
    return len({len(array) for array in arrays}) == 1


def chain(pointer: Cells, start: int) -> Cells | None:
    """The nodes from `start` until null. None if the pointers dangle or go round."""
    nodes: Cells = []
    while start != NULL:
        if start in nodes or cell(pointer, start) is None:
            return None
        nodes.append(start)
        start = pointer[start]
    return nodes
