"""What each level of each study means, as ordinary programs. A study lists its levels from the lowest up."""

from . import heap, linked_list, memory, red_black, search, text, tree, trie
from .common import Level

STUDIES: dict[str, list[Level]] = {
    "search": search.LEVELS,
    "memory": memory.LEVELS,
    "list": linked_list.LEVELS,
    "heap": heap.LEVELS,
    "tree": tree.LEVELS,
    "red_black": red_black.LEVELS,
    "trie": trie.LEVELS,
    "text": text.LEVELS,
}

LEVELS: dict[str, Level] = {
    f"{study}/{level.holds.__name__}": level for study, levels in STUDIES.items() for level in levels
}
