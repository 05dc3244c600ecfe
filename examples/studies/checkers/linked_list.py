"""A doubly linked list that holds every node."""

from .common import NULL, Cells, Level, cell, chain, same_size


def links_on(next_: Cells, prev: Cells, last: int, i: int) -> bool:
    return next_[i] == NULL if i == last else cell(prev, next_[i]) == i


def linked(next_: Cells, prev: Cells, head: int, tail: int) -> bool:
    return all(links_on(next_, prev, tail, i) and links_on(prev, next_, head, i) for i in range(len(prev)))


def numbered(prev: Cells, rank: Cells) -> bool:
    walks = [chain(prev, i) for i in range(len(prev))]
    return rank == [walk and len(walk) - 1 for walk in walks]


def doubly_linked_list(next_: Cells, prev: Cells, rank: Cells, head: int, tail: int) -> bool:
    nodes = chain(next_, head)
    return (
        same_size(next_, prev, rank)
        and nodes is not None
        and chain(prev, tail) == nodes[::-1]
        and [rank[node] for node in nodes] == list(range(len(rank)))
    )


LEVELS = [Level(links_on), Level(linked), Level(numbered), Level(doubly_linked_list)]
