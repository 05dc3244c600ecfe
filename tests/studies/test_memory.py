"""The allocation contracts against a free-list allocator that splits and joins its holes."""

import copy
from collections.abc import Iterator

from harness import NULL, Study, Values

SIZE = 40


class Allocator:
    def __init__(self) -> None:
        self.holes = {0: SIZE}
        self.blocks: dict[int, int] = {}

    def malloc(self, n: int, best_fit: bool) -> int:
        fitting = sorted((size if best_fit else 0, start) for start, size in self.holes.items() if size >= n)
        if not fitting:
            return NULL
        start = fitting[0][1]
        if rest := self.holes.pop(start) - n:
            self.holes[start + n] = rest
        self.blocks[start] = n
        return start

    def free(self, start: int) -> None:
        if start == NULL:
            return
        size = self.blocks.pop(start)
        size += self.holes.pop(start + size, 0)
        below = next((hole for hole, length in self.holes.items() if hole + length == start), start)
        self.holes[below] = start - below + size

    def cells(self) -> list[int]:
        cells = [NULL] * SIZE
        for start, size in self.blocks.items():
            cells[start : start + size] = [start] * size
        return cells

    def allocations(self, n: int) -> list[tuple[list[int], int]]:
        """Every outcome that an allocator with some other policy could have."""
        starts = [p for start, size in self.holes.items() for p in range(start, start + size - n + 1)]
        cells = self.cells()
        return [(cells[:p] + [p] * n + cells[p + n :], p) for p in starts] or [(cells, NULL)]


class Memory(Study):
    study = "memory"

    def states(self) -> Iterator[Allocator]:
        allocator = Allocator()
        for _ in range(250):
            yield copy.deepcopy(allocator)
            if self.random.random() < 0.6:
                allocator.malloc(self.random.randint(1, 7), self.random.random() < 0.5)
            else:
                allocator.free(self.random.choice([NULL, *allocator.blocks]))

    def test_allocation(self) -> None:
        self.assert_larger_than_asked(SIZE)
        pre, post = self.result("allocate", "_pre"), self.result("allocate", "_post")
        failures = 0
        for allocator in self.states():
            before, n = allocator.cells(), self.random.randint(1, 7)
            outcomes = allocator.allocations(n)
            p = allocator.malloc(n, self.random.random() < 0.5)
            failures += p == NULL
            self.assertTrue(pre(before, n) and post(before, n, allocator.cells(), p))
            self.assertTrue(all(post(before, n, *outcome) for outcome in outcomes))
            self.assertFalse(pre(before, 0))
            self.assertEqual(post(before, n, before, NULL), p == NULL, "it may fail only when there is no room")
            for case in self.damaged({"after": allocator.cells(), "p": p}, 8):
                if len(case["after"]) == SIZE:
                    self.assertEqual(post(before, n, *case.values()), tuple(case.values()) in outcomes, case)
        self.assertIn(failures, range(20, 230))

    def test_an_allocation_may_not_overlap_a_block(self) -> None:
        post = self.result("allocate", "_post")
        before = [NULL, NULL, 2, 2, NULL, NULL, NULL]
        self.assertTrue(post(before, 3, [NULL, NULL, 2, 2, 4, 4, 4], 4))
        self.assertFalse(post(before, 3, [0, 0, 0, 2, NULL, NULL, NULL], 0))

    def test_deallocation(self) -> None:
        pre, post = self.result("deallocate", "_pre"), self.result("deallocate", "_post")
        for allocator in self.states():
            before, live = allocator.cells(), [NULL, *sorted(allocator.blocks)]
            self.assertEqual([p for p in range(-3, SIZE + 3) if pre(before, p)], live)
            p = self.random.choice(live)
            allocator.free(p)
            after = allocator.cells()
            self.assertTrue(post(before, p, after))
            self.assertEqual(pre(after, p), p == NULL, "a double free")
            self.assertEqual(post(before, p, before), p == NULL, "a leak")
            for case in self.damaged({"after": after}, 8):
                if len(case["after"]) == SIZE:
                    self.assertEqual(post(before, p, case["after"]), case["after"] == after, case)

    def test_damaged_arenas(self) -> None:
        def is_arena(cells: list[int], _argument: int) -> bool:
            blocks = ((start, cells.count(start)) for start in set(cells) - {NULL})
            return all(start >= 0 and cells[start : start + size] == [start] * size for start, size in blocks)

        cases: list[Values] = [case for state in self.states() for case in self.damaged({"block": state.cells()}, 6)]
        self.assert_agree(self.result("allocate", "_pre"), is_arena, [case | {"n": 1} for case in cases])
        self.assert_agree(self.result("deallocate", "_pre"), is_arena, [case | {"p": NULL} for case in cases])
