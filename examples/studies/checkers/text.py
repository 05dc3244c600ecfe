"""Text justification: breaking a paragraph into lines, and widening the gaps of a line."""

from itertools import combinations, groupby, pairwise

from .common import Cells, Level, cell

SPACE, BREAK = ord(" "), ord("\n")


def split(text: Cells, *gaps: int) -> list[Cells]:
    pieces: list[Cells] = [[]]
    for character in text:
        if character in gaps:
            pieces.append([])
        else:
            pieces[-1].append(character)
    return pieces


def spaced(text: Cells) -> bool:
    return not text or (BREAK not in text and all(split(text, SPACE)))


def fits(text: Cells, gap: int, width: int) -> bool:
    return max(map(len, split(text, gap))) <= width


def broken(before: Cells, after: Cells) -> bool:
    return all(old == new or (old, new) == (SPACE, BREAK) for old, new in zip(before, after))


def word_ends(text: Cells, end: int) -> bool:
    return cell([*text, SPACE], end) in (SPACE, BREAK)


def full_line(text: Cells, start: int, width: int) -> bool:
    line, *later = split(text[start:], BREAK)
    return not later or len(line) + 1 + len(split(later[0], SPACE)[0]) > width


def greedy(text: Cells, width: int) -> bool:
    lines = split(text, BREAK)
    return all(len(line) + 1 + len(split(below, SPACE)[0]) > width for line, below in pairwise(lines))


def can_wrap(text: Cells, width: int) -> bool:
    return width > 0 and spaced(text) and fits(text, SPACE, width)


def wrap(before: Cells, width: int, after: Cells) -> bool:
    return broken(before, after) and fits(after, BREAK, width) and greedy(after, width)


def follows(line: Cells, source: Cells, i: int) -> bool:
    return source[i] - source[i - 1] in ((0, 1) if line[i] == SPACE else (1,))


def stretched(words: Cells, line: Cells, source: Cells) -> bool:
    return (
        [place for place, _ in groupby(source)] == list(range(len(words)))
        and line == [words[place] for place in source]
        and all(character == SPACE or source.count(place) == 1 for place, character in enumerate(words))
    )


def even_after(words: Cells, source: Cells, i: int) -> bool:
    later = {source.count(place) for place in range(i + 1, len(words)) if words[place] == SPACE}
    return later <= {source.count(i), source.count(i) - 1}


def even(words: Cells, source: Cells) -> bool:
    gaps = [source.count(place) for place, character in enumerate(words) if character == SPACE]
    return all(earlier - later in (0, 1) for earlier, later in combinations(gaps, 2))


def can_justify(words: Cells, width: int) -> bool:
    return spaced(words) and SPACE in words and len(words) <= width


def justify(words: Cells, width: int, line: Cells, source: Cells) -> bool:
    return len(line) == width and stretched(words, line, source) and even(words, source)


LEVELS = [
    Level(spaced),
    Level(fits),
    Level(broken),
    Level(word_ends),
    Level(full_line),
    Level(greedy),
    Level(wrap, can_wrap),
    Level(follows),
    Level(stretched),
    Level(even_after),
    Level(even),
    Level(justify, can_justify),
]
