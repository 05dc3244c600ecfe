"""The heap contracts against `heapq`."""

import heapq
from collections import Counter
from collections.abc import Iterator

from harness import Study

SIZE = 40


def is_heap(a: list[int]) -> bool:
    """Pushing the cells of a heap in their order moves none of them."""
    pushed: list[int] = []
    for value in a:
        heapq.heappush(pushed, value)
    return pushed == a


class Heap(Study):
    study = "heap"

    def heaps(self) -> Iterator[list[int]]:
        heap: list[int] = []
        while len(heap) <= SIZE:
            yield heap.copy()
            if heap and self.random.random() < 0.35:
                heapq.heappop(heap)
            else:
                heapq.heappush(heap, self.random.randint(-20, 20))

    def test_damaged_heaps(self) -> None:
        cases = [case for a in self.heaps() for case in self.damaged({"a": a}, 10)]
        self.assert_agree(self.result("heap"), is_heap, cases)
        self.assert_agree(self.result("pop", "_pre"), lambda a: a != [] and is_heap(a), cases)
        self.assert_agree(self.result("push", "_pre"), lambda a, _x: is_heap(a), [case | {"x": 3} for case in cases])

    def test_push(self) -> None:
        self.assert_larger_than_asked(SIZE)
        pre, post = self.result("push", "_pre"), self.result("push", "_post")
        cases = []
        for a in self.heaps():
            x, b = self.random.randint(-20, 20), a.copy()
            heapq.heappush(b, x)
            self.assertTrue(pre(a, x) and post(a, x, b), (a, x))
            cases += [{"a": a, "x": x} | case for case in self.damaged({"b": b}, 10)]
        self.assert_agree(post, lambda a, x, b: is_heap(b) and Counter(b) == Counter(a) + Counter([x]), cases)

    def test_pop(self) -> None:
        pre, post = self.result("pop", "_pre"), self.result("pop", "_post")
        self.assertFalse(pre([]))
        self.assertFalse(post([1, 2, 3], 3, [1, 2]), "the last cell is not the least")
        cases = []
        for a in filter(None, self.heaps()):
            b = a.copy()
            x = heapq.heappop(b)
            self.assertTrue(pre(a) and post(a, x, b), a)
            cases += [{"a": a} | case for case in self.damaged({"x": x, "b": b}, 10)]
        self.assert_agree(post, lambda a, x, b: x == min(a) and is_heap(b) and Counter([x, *b]) == Counter(a), cases)
