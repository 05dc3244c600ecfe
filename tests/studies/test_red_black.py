"""The red-black predicate against Okasaki's insertion."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from harness import Study
from nodes import Node, arrays, black_height, in_order, is_ordered, rebuilt, scattered

SIZE = 50


def balance(node: Node) -> Node:
    match node:
        case (
            Node(z, Node(y, Node(x, a, b, True), c, True), d, False)
            | Node(z, Node(x, a, Node(y, b, c, True), True), d, False)
            | Node(x, a, Node(z, Node(y, b, c, True), d, True), False)
            | Node(x, a, Node(y, b, Node(z, c, d, True), True), False)
        ):
            return Node(y, Node(x, a, b), Node(z, c, d), red=True)
    return node


def insert(root: Node | None, key: int) -> Node:
    def into(node: Node | None) -> Node:
        if not node:
            return Node(key, red=True)
        if key < node.key:
            node.left = into(node.left)
        elif key > node.key:
            node.right = into(node.right)
        return balance(node)

    root = into(root)
    root.red = False
    return root


def is_red_black_tree(*values: Any) -> bool:
    try:
        root, pool = rebuilt(values[0], values[1], values[2], values[-1])
    except KeyError:
        return False
    for node, red in zip(pool, values[7]):
        node.red = bool(red)
    return (
        is_ordered(root)
        and not (root and root.red)
        and not any(node.red and child and child.red for node in pool for child in (node.left, node.right))
        and all(black_height(node.left) == black_height(node.right) for node in pool)
        and tuple(arrays(root, pool, with_colours=True).values()) == values
    )


class RedBlack(Study):
    study = "red_black"

    def trees(self) -> Iterator[Node | None]:
        yield None
        for keys in (list(range(SIZE)), self.random.sample(range(-99, 99), SIZE)):
            root = None
            for key in keys:
                root = insert(root, key)
                yield root

    def test_real_trees_are_accepted(self) -> None:
        self.assert_larger_than_asked(SIZE)
        valid = self.result("red_black_tree")
        for root in self.trees():
            self.assertTrue(valid(*scattered(root, self.random, with_colours=True).values()))

    def test_each_broken_rule_is_rejected_whatever_the_heights(self) -> None:
        valid = self.result("red_black_tree")
        for fault, root in {
            "": Node(2, Node(1), Node(4, Node(3, red=True))),
            "unequal black heights": Node(2, Node(1), Node(4, Node(3))),
            "red under red": Node(2, Node(1, red=True), Node(4, Node(3, red=True), red=True)),
            "a red root": Node(2, Node(1), Node(4, Node(3, red=True)), red=True),
            "a misplaced grandchild": Node(2, Node(1), Node(4, Node(0, red=True))),
        }.items():
            tree = arrays(root, in_order(root), with_colours=True)
            verdicts = [valid(*(tree | {"height": list(cells)}).values()) for cells in product(range(4), repeat=4)]
            self.assertEqual(verdicts.count(True), 0 if fault else 1, fault)

    def test_changed_colours(self) -> None:
        """A node changes colour, alone or with its children, and the heights are made to fit its left side."""
        cases = []
        for root in filter(None, self.trees()):
            for node in self.random.choices(in_order(root), k=6):
                family = [node, node.left, node.right][: self.random.choice([1, 3])]
                for _ in range(2):
                    for member in filter(None, family):
                        member.red = not member.red
                    cases.append(scattered(root, self.random, with_colours=True))
        self.assert_agree(self.result("red_black_tree"), is_red_black_tree, cases)

    def test_damaged_trees(self) -> None:
        trees = (scattered(root, self.random, with_colours=True) for root in self.trees())
        cases = [case for tree in trees for case in self.damaged(tree, 15)]
        self.assert_agree(self.result("red_black_tree"), is_red_black_tree, cases)
