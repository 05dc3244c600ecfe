"""The list predicate against a doubly linked list of objects."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

from harness import NULL, Study, Values

SIZE = 30


@dataclass(eq=False)
class Node:
    prev: Node | None = None
    next: Node | None = None


class LinkedList:
    def __init__(self) -> None:
        self.head: Node | None = None
        self.tail: Node | None = None
        self.pool: list[Node] = []

    def join(self, first: Node | None, second: Node | None) -> None:
        if first:
            first.next = second
        else:
            self.head = second
        if second:
            second.prev = first
        else:
            self.tail = first

    def insert_after(self, before: Node | None) -> None:
        node = Node()
        self.join(node, before.next if before else self.head)
        self.join(before, node)
        self.pool.append(node)

    def remove(self, node: Node) -> None:
        self.join(node.prev, node.next)
        self.pool.remove(node)

    def arrays(self) -> Values:
        index: dict[Node | None, int] = {None: NULL} | {node: at for at, node in enumerate(self.pool)}
        rank: dict[Node, int] = {}
        node = self.head
        while node:
            rank[node], node = len(rank), node.next
        return {
            "next": [index[node.next] for node in self.pool],
            "prev": [index[node.prev] for node in self.pool],
            "rank": [rank[node] for node in self.pool],
            "head": index[self.head],
            "tail": index[self.tail],
        }


def is_list(following: list[int], preceding: list[int], rank: list[int], head: int, tail: int) -> bool:
    """The ranks fix the order, and the order fixes every pointer."""
    if sorted(rank) != list(range(len(rank))):
        return False
    order = [NULL, *sorted(range(len(rank)), key=rank.__getitem__), NULL]
    pointers = [order[place + 2] for place in rank], [order[place] for place in rank]
    return (following, preceding, head, tail) == (*pointers, order[1], order[-2])


class List(Study):
    study = "list"

    def lists(self) -> list[Values]:
        linked = LinkedList()
        states = [linked.arrays()]
        while len(linked.pool) < SIZE:
            if linked.pool and self.random.random() < 0.4:
                linked.remove(self.random.choice(linked.pool))
            else:
                linked.insert_after(self.random.choice([None, *linked.pool]))
            states.append(linked.arrays())
        return states

    def test_real_lists_are_accepted(self) -> None:
        self.assert_larger_than_asked(SIZE)
        valid = self.result("doubly_linked_list")
        for arrays in self.lists():
            self.assertTrue(valid(*arrays.values()), arrays)

    def test_a_cycle_is_rejected_whatever_its_ranks(self) -> None:
        valid = self.result("doubly_linked_list")
        for rank in product(range(-1, 5), repeat=4):
            self.assertFalse(valid([1, 2, 3, 0], [3, 0, 1, 2], list(rank), 0, 3), "one ring")
            self.assertFalse(valid([1, NULL, 3, 2], [NULL, 0, 3, 2], list(rank), 0, 1), "a ring beside the list")
            self.assertFalse(valid([1, NULL, 3, NULL], [NULL, 0, NULL, 2], list(rank), 0, 3), "two lists")

    def test_damaged_lists(self) -> None:
        cases = [case for arrays in self.lists() for case in self.damaged(arrays, 20)]
        self.assert_agree(self.result("doubly_linked_list"), is_list, cases)
