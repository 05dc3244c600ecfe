"""A binary search tree that holds every node."""

from .common import NULL, Cells, Level, cell, chain, same_size


def descends(parent: Cells, depth: Cells, root: int, i: int) -> bool:
    return (parent[i], depth[i]) == (NULL, 0) if i == root else cell(depth, parent[i]) == depth[i] - 1


def rooted(parent: Cells, depth: Cells, root: int) -> bool:
    if not parent:
        return root == NULL
    paths = (chain(parent, i) for i in range(len(parent)))
    return all(path and (path[-1], len(path) - 1) == (root, depth[path[0]]) for path in paths)


def children(left: Cells, right: Cells, i: int) -> Cells:
    return [child for child in (left[i], right[i]) if child != NULL]


def links_down(left: Cells, right: Cells, parent: Cells, i: int) -> bool:
    below = children(left, right, i)
    return len(set(below)) == len(below) and all(cell(parent, child) == i for child in below)


def wired(left: Cells, right: Cells, parent: Cells) -> bool:
    down = [(i, child) for i in range(len(left)) for child in children(left, right, i)]
    up = [(above, i) for i, above in enumerate(parent) if above != NULL]
    return sorted(down) == sorted(up)


def left_smaller(key: Cells, left: Cells, low: Cells, high: Cells, i: int) -> bool:
    if left[i] == NULL:
        return low[i] == key[i]
    return cell(low, left[i]) == low[i] and high[left[i]] < key[i]


def right_greater(key: Cells, right: Cells, low: Cells, high: Cells, i: int) -> bool:
    if right[i] == NULL:
        return high[i] == key[i]
    return cell(high, right[i]) == high[i] and low[right[i]] > key[i]


def ordered(key: Cells, left: Cells, right: Cells, low: Cells, high: Cells) -> bool:
    return all(
        left_smaller(key, left, low, high, i) and right_greater(key, right, low, high, i) for i in range(len(key))
    )


def search_tree(
    key: Cells, left: Cells, right: Cells, parent: Cells, depth: Cells, low: Cells, high: Cells, root: int
) -> bool:
    """Judges the order by the keys of whole subtrees, and only then looks at `low` and `high`."""

    def in_order(node: int) -> Cells:
        return [] if node == NULL else [*in_order(left[node]), key[node], *in_order(right[node])]

    if not (same_size(key, left, right, parent, depth, low, high) and rooted(parent, depth, root)):
        return False
    return wired(left, right, parent) and all(
        keys == sorted(set(keys)) and (low[node], high[node]) == (min(keys), max(keys))
        for node, keys in enumerate(map(in_order, range(len(key))))
    )


LEVELS = [
    Level(descends),
    Level(rooted),
    Level(links_down),
    Level(wired),
    Level(left_smaller),
    Level(right_greater),
    Level(ordered),
    Level(search_tree),
]
