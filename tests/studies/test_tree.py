"""The search tree predicate against textbook insertion and deletion."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from harness import NULL, Study
from nodes import Node, arrays, in_order, is_ordered, rebuilt, scattered

SIZE = 30


def insert(node: Node | None, key: int) -> Node:
    if not node:
        return Node(key)
    if key < node.key:
        node.left = insert(node.left, key)
    elif key > node.key:
        node.right = insert(node.right, key)
    return node


def delete(node: Node | None, key: int) -> Node | None:
    if not node:
        return None
    if key < node.key:
        node.left = delete(node.left, key)
    elif key > node.key:
        node.right = delete(node.right, key)
    elif node.left and node.right:
        node.key = in_order(node.right)[0].key
        node.right = delete(node.right, node.key)
    else:
        return node.left or node.right
    return node


def is_search_tree(*values: Any) -> bool:
    try:
        root, pool = rebuilt(values[0], values[1], values[2], values[-1])
    except KeyError:
        return False
    return is_ordered(root) and tuple(arrays(root, pool, with_colours=False).values()) == values


class Tree(Study):
    study = "tree"

    def trees(self) -> Iterator[Node | None]:
        root = None
        while len(nodes := in_order(root)) <= SIZE:
            yield root
            if nodes and self.random.random() < 0.3:
                root = delete(root, self.random.choice(nodes).key)
            else:
                root = insert(root, self.random.randint(-50, 50))

    def test_real_trees_are_accepted(self) -> None:
        self.assert_larger_than_asked(SIZE)
        valid = self.result("search_tree")
        for root in self.trees():
            self.assertTrue(valid(*scattered(root, self.random).values()))

    def test_a_misplaced_grandchild_is_rejected_whatever_the_key_bounds(self) -> None:
        valid = self.result("search_tree")
        for grandchild, accepted in [(2, 1), (3, 0), (4, 0)]:
            # Each child is on the right side of its own parent.
            root = Node(3, left=Node(1, right=Node(grandchild)))
            tree = arrays(root, in_order(root), with_colours=False)
            bounds = (list(cells) for cells in product(range(1, 5), repeat=6))
            verdicts = [valid(*(tree | {"low": cells[:3], "high": cells[3:]}).values()) for cells in bounds]
            self.assertEqual(verdicts.count(True), accepted)

    def test_a_cycle_is_rejected_whatever_the_depths(self) -> None:
        rooted = self.result("rooted")
        for depth in product(range(-1, 4), repeat=3):
            self.assertFalse(rooted([NULL, 2, 1], list(depth), 0))
        valid = self.result("search_tree")
        self.assertFalse(valid([2, 1], [1, NULL], [NULL, 0], [1, 0], [0, 1], [1, 1], [2, 2], 0))

    def test_changed_keys(self) -> None:
        """The other arrays are made to fit, so only the order can be wrong."""
        cases = []
        for root in filter(None, self.trees()):
            for node in self.random.choices(in_order(root), k=8):
                key, node.key = node.key, node.key + self.random.randint(-12, 12)
                cases.append(scattered(root, self.random))
                node.key = key
        self.assert_agree(self.result("search_tree"), is_search_tree, cases)

    def test_damaged_trees(self) -> None:
        cases = [case for root in self.trees() for case in self.damaged(scattered(root, self.random), 25)]
        self.assert_agree(self.result("search_tree"), is_search_tree, cases)
