"""A red-black tree: a search tree with colours and black heights."""

from .common import NULL, Cells, Level, cell, same_size
from .tree import search_tree

BLACK, RED = 0, 1


def coloured(parent: Cells, red: Cells) -> bool:
    return all(colour == BLACK or (colour, cell(red, above)) == (RED, BLACK) for colour, above in zip(red, parent))


def counts_black(red: Cells, height: Cells, i: int, c: int) -> bool:
    below = 0 if c == NULL else cell(height, c)
    return below == height[i] - (red[i] == BLACK)


def balanced(left: Cells, right: Cells, red: Cells, height: Cells) -> bool:
    return all(counts_black(red, height, i, side[i]) for i in range(len(red)) for side in (left, right))


def red_black_tree(
    key: Cells,
    left: Cells,
    right: Cells,
    parent: Cells,
    depth: Cells,
    low: Cells,
    high: Cells,
    red: Cells,
    height: Cells,
    root: int,
) -> bool:
    """Judges the balance by the colours along every path down."""

    def paths(node: int) -> list[Cells]:
        return [[]] if node == NULL else [[red[node], *path] for path in paths(left[node]) + paths(right[node])]

    return (
        same_size(key, red, height)
        and search_tree(key, left, right, parent, depth, low, high, root)
        and coloured(parent, red)
        and all(path.count(BLACK) == height[node] for node in range(len(key)) for path in paths(node))
    )


LEVELS = [Level(coloured), Level(counts_black), Level(balanced), Level(red_black_tree)]
