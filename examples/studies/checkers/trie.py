"""A rooted index tree: each node has a parent and the letter that leads to it."""

from .common import NULL, Cells, Level, same_size
from .tree import rooted


def unambiguous(parent: Cells, letter: Cells) -> bool:
    return len(set(zip(parent, letter))) == len(parent)


def pruned(parent: Cells, ends: Cells) -> bool:
    leaves = {node for node, above in enumerate(parent) if above != NULL} - set(parent)
    return set(ends) <= {0, 1} and all(ends[leaf] for leaf in leaves)


def trie(parent: Cells, depth: Cells, letter: Cells, ends: Cells) -> bool:
    return (
        same_size(parent, depth, letter, ends)
        and rooted(parent, depth, 0)
        and unambiguous(parent, letter)
        and pruned(parent, ends)
    )


LEVELS = [Level(unambiguous), Level(pruned), Level(trie)]
