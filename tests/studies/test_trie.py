"""The trie predicate against a trie of nested dictionaries."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

from harness import NULL, Study, Values, codes

SIZE = 40


@dataclass
class Node:
    children: dict[int, Node] = field(default_factory=dict)
    ends: bool = False

    def insert(self, word: list[int]) -> None:
        if word:
            self.children.setdefault(word[0], Node()).insert(word[1:])
        else:
            self.ends = True

    def remove(self, word: list[int]) -> None:
        if not word:
            self.ends = False
        elif child := self.children.get(word[0]):
            child.remove(word[1:])
            if not child.ends and not child.children:
                del self.children[word[0]]

    def arrays(self) -> Values:
        rows = [(self, NULL, 0, ord(" "))]
        for at, (node, _, depth, _) in enumerate(rows):
            rows.extend((child, at, depth + 1, letter) for letter, child in node.children.items())
        nodes, parent, depths, letters = map(list, zip(*rows))
        return {"parent": parent, "depth": depths, "letter": letters, "ends": [int(node.ends) for node in nodes]}


def is_trie(parent: list[int], depth: list[int], letter: list[int], ends: list[int]) -> bool:
    """Reads the words out of the arrays. A real trie of those words must have just as many nodes."""
    if not len(parent) == len(depth) == len(letter) == len(ends) or parent[:1] != [NULL]:
        return False
    prefixes: dict[int, list[int]] = {0: []}
    for _ in parent:
        prefixes |= {node: [*prefixes[above], letter[node]] for node, above in enumerate(parent) if above in prefixes}
    real = Node()
    for node, prefix in prefixes.items():
        if depth[node] != len(prefix) or ends[node] not in (0, 1):
            return False
        if ends[node]:
            real.insert(prefix)
    return len(real.arrays()["parent"]) == len(parent)


class Trie(Study):
    study = "trie"

    def tries(self) -> Iterator[Values]:
        root = Node()
        while len((arrays := root.arrays())["parent"]) < SIZE:
            yield arrays
            word = self.random.choices(codes("abc"), k=self.random.randint(0, 4))
            self.random.choice([root.insert, root.remove])(word)
        yield arrays

    def test_real_tries_are_accepted(self) -> None:
        self.assert_larger_than_asked(SIZE)
        valid = self.result("trie")
        for arrays in self.tries():
            self.assertTrue(valid(*arrays.values()), arrays)

    def test_each_broken_rule_is_rejected(self) -> None:
        valid = self.result("trie")
        self.assertTrue(valid([NULL, 0, 1, 1], [0, 1, 2, 2], codes(" aab"), [0, 0, 1, 1]))
        self.assertFalse(valid([NULL, 0, 1, 1], [0, 1, 2, 2], codes(" abb"), [0, 0, 1, 1]), "one letter twice")
        self.assertFalse(valid([NULL, 0, 1, 1], [0, 1, 2, 2], codes(" aab"), [0, 0, 1, 0]), "a dead branch")
        for depth in product(range(-1, 4), repeat=4):
            self.assertFalse(valid([NULL, 0, 3, 2], list(depth), codes(" aab"), [0, 1, 1, 1]), "a cycle")

    def test_damaged_tries(self) -> None:
        cases = [case for arrays in self.tries() for case in self.damaged(arrays, 20)]
        self.assert_agree(self.result("trie"), is_trie, cases)
