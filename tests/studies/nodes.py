"""Search trees as linked objects, and the way to and from the studies' arrays."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

from harness import NULL, Values


@dataclass(eq=False)
class Node:
    key: int
    left: Node | None = None
    right: Node | None = None
    red: bool = False


def in_order(node: Node | None) -> list[Node]:
    return [*in_order(node.left), node, *in_order(node.right)] if node else []


def black_height(node: Node | None) -> int:
    """Along the leftmost path."""
    return black_height(node.left) + (not node.red) if node else 0


def arrays(root: Node | None, pool: list[Node], with_colours: bool) -> Values:
    index: dict[Node | None, int] = {None: NULL} | {node: at for at, node in enumerate(pool)}
    parent = {child: node for node in pool for child in (node.left, node.right) if child}

    def depth(node: Node) -> int:
        return depth(parent[node]) + 1 if node in parent else 0

    colours = {"red": [int(node.red) for node in pool], "height": [black_height(node) for node in pool]}
    return {
        "key": [node.key for node in pool],
        "left": [index[node.left] for node in pool],
        "right": [index[node.right] for node in pool],
        "parent": [index[parent.get(node)] for node in pool],
        "depth": [depth(node) for node in pool],
        "low": [min(below.key for below in in_order(node)) for node in pool],
        "high": [max(below.key for below in in_order(node)) for node in pool],
        **(colours if with_colours else {}),
        "root": index[root],
    }


def scattered(root: Node | None, random: Random, with_colours: bool = False) -> Values:
    """The arrays, with the nodes in a random order."""
    pool = in_order(root)
    random.shuffle(pool)
    return arrays(root, pool, with_colours)


def rebuilt(key: list[int], left: list[int], right: list[int], root: int) -> tuple[Node | None, list[Node]]:
    """The root and the nodes. Raises `KeyError` unless the pointers reach each node exactly once."""
    pool = [Node(value) for value in key]
    unreached = dict(enumerate(zip(pool, left, right)))

    def reach(at: int) -> Node | None:
        if at == NULL:
            return None
        node, first, second = unreached.pop(at)
        node.left, node.right = reach(first), reach(second)
        return node

    top = reach(root)
    if len(in_order(top)) < len(pool):
        raise KeyError("a node is out of reach")
    return top, pool


def is_ordered(node: Node | None, above: float = float("-inf"), below: float = float("inf")) -> bool:
    if not node:
        return True
    return above < node.key < below and is_ordered(node.left, above, node.key) and is_ordered(node.right, node.key, below)
