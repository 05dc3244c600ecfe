"""The search contracts against `list.index` and `bisect`."""

import bisect
import operator
from collections.abc import Iterator

from harness import NULL, Study

SIZE = 30


class Search(Study):
    study = "search"

    def inputs(self, is_sorted: bool) -> Iterator[tuple[list[int], int, int, int]]:
        for _ in range(300):
            a = [self.random.randint(-9, 9) for _ in range(self.random.randint(1, SIZE))]
            left, right = sorted(self.random.choices(range(len(a)), k=2))
            if is_sorted:
                a[left : right + 1] = sorted(a[left : right + 1])
            yield a, left, right, self.random.randint(-9, 9)

    def test_linear_search_allows_only_what_index_gives(self) -> None:
        self.assert_larger_than_asked(SIZE)
        pre, post = self.result("linear_search", "_pre"), self.result("linear_search", "_post")
        for a, left, right, e in self.inputs(is_sorted=False):
            try:
                found = a.index(e, left, right + 1)
            except ValueError:
                found = NULL
            self.assertTrue(pre(a, left, right, e))
            self.assertEqual([rv for rv in range(-3, SIZE + 3) if post(a, left, right, e, rv)], [found])

    def test_binary_search_allows_every_place_between_the_two_bisections(self) -> None:
        pre, post = self.result("binary_search", "_pre"), self.result("binary_search", "_post")
        for a, left, right, e in self.inputs(is_sorted=True):
            found = range(bisect.bisect_left(a, e, left, right + 1), bisect.bisect_right(a, e, left, right + 1))
            self.assertTrue(pre(a, left, right, e))
            self.assertEqual([rv for rv in range(-3, SIZE + 3) if post(a, left, right, e, rv)], list(found) or [NULL])

    def test_damaged_inputs(self) -> None:
        def has_bounds(a: list[int], left: int, right: int, _e: int) -> bool:
            return left in range(len(a)) and right in range(left, len(a))

        def can_bisect(a: list[int], left: int, right: int, e: int) -> bool:
            return has_bounds(a, left, right, e) and all(map(operator.le, a[left:right], a[left + 1 :]))

        inputs = (dict(zip(["a", "left", "right", "e"], values)) for values in self.inputs(is_sorted=True))
        cases = [case for values in inputs for case in self.damaged(values, 5)]
        self.assert_agree(self.result("linear_search", "_pre"), has_bounds, cases)
        self.assert_agree(self.result("binary_search", "_pre"), can_bisect, cases)
