"""The justification contracts against `textwrap` and a round-robin justifier."""

import re
import textwrap
from collections.abc import Iterator
from itertools import product

from harness import Study, codes

WIDTH = 40


def justified(words: str, width: int) -> tuple[str, list[int]]:
    """The line, and where each of its characters comes from. The gaps take a space in turn, from the left."""
    copies = [1] * len(words)
    gaps = [gap.start() for gap in re.finditer(" ", words)]
    for extra in range(width - len(words)):
        copies[gaps[extra % len(gaps)]] += 1
    source = [place for place, times in enumerate(copies) for _ in range(times)]
    return "".join(words[place] for place in source), source


class Text(Study):
    study = "text"

    def paragraphs(self) -> Iterator[tuple[str, int]]:
        for width in range(8, WIDTH + 1):
            lengths = self.random.choices(range(1, 9), k=self.random.randint(0, 25))
            yield " ".join("".join(self.random.choices("abcé.,", k=length)) for length in lengths), width

    def test_wrapping_allows_only_what_textwrap_gives(self) -> None:
        self.assert_larger_than_asked(WIDTH)
        pre, post = self.result("wrap", "_pre"), self.result("wrap", "_post")
        for paragraph, width in self.paragraphs():
            text, right = codes(paragraph), codes(textwrap.fill(paragraph, width))
            self.assertTrue(pre(text, width) and post(text, width, right), (paragraph, width))
            others = [codes(textwrap.fill(paragraph, other)) for other in range(8, width + 5)]
            others += [case["text"] for case in self.damaged({"text": right}, 30)]
            for other in others:
                if len(other) == len(text):
                    self.assertEqual(post(text, width, other), other == right, (paragraph, width, other))

    def test_every_way_to_break_a_short_paragraph(self) -> None:
        post = self.result("wrap", "_post")
        pattern = "a{}bc{}d{}e{}fgh{}ij{}k{}lmn"
        paragraph = pattern.replace("{}", " ")
        for width in range(3, len(paragraph) + 2):
            ways = (pattern.format(*gaps) for gaps in product(" \n", repeat=7))
            allowed = [way for way in ways if post(codes(paragraph), width, codes(way))]
            self.assertEqual(allowed, [textwrap.fill(paragraph, width)])

    def test_justifying_allows_only_what_the_justifier_gives(self) -> None:
        pre, post = self.result("justify", "_pre"), self.result("justify", "_post")
        lines = [(words, width) for text, width in self.paragraphs() for words in textwrap.wrap(text, width)]
        self.assertGreater(len(lines), 100)
        for words, width in lines:
            self.assertEqual(pre(codes(words), width), " " in words, "one word cannot be widened")
            if " " in words:
                line, source = justified(words, width)
                right = {"line": codes(line), "source": source}
                self.assertTrue(post(codes(words), width, *right.values()), line)
                self.assertFalse(post(codes(words), width + 1, *right.values()), "too short")
                for case in self.damaged(right, 15):
                    self.assertEqual(post(codes(words), width, *case.values()), case == right, case)

    def test_every_way_to_widen_the_gaps_of_a_line(self) -> None:
        post = self.result("justify", "_post")
        words = "a bc d ef"
        for width in range(len(words), 18):
            allowed = []
            for copies in product(*(range(6) if character == " " else [1] for character in words)):
                source = [place for place, times in enumerate(copies) for _ in range(times)]
                line = "".join(words[place] for place in source)
                allowed += [line] * post(codes(words), width, codes(line), source)
            self.assertEqual(allowed, [justified(words, width)[0]])

    def test_every_short_input(self) -> None:
        can_wrap, can_justify = self.result("wrap", "_pre"), self.result("justify", "_pre")
        for text in ("".join(letters) for size in range(7) for letters in product("a \n", repeat=size)):
            is_clean = text == " ".join(text.split())
            for width in range(-1, 8):
                longest = max(map(len, text.split()), default=1)
                self.assertEqual(can_wrap(codes(text), width), is_clean and longest <= width, (text, width))
                is_line = is_clean and len(text.split()) > 1 and len(text) <= width
                self.assertEqual(can_justify(codes(text), width), is_line, (text, width))
