"""Runs the results of a study, exported as Python, and damages structures to try them on."""

import copy
import json
import os
import random
import subprocess
import unittest
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
NULL = -1

# Arrays and integers by name, in the order of the theory's variables.
Values = dict[str, Any]


def export(path: Path, target: str) -> str:
    command = [os.environ.get("SPECWRIGHT", "specwright"), "export", str(path), "--to", target]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def longest(values: list[Any]) -> int:
    return max((len(value) for value in values if isinstance(value, list | str)), default=0)


def codes(text: str) -> list[int]:
    return [ord(character) for character in text]


class Study(unittest.TestCase):
    study: str

    def setUp(self) -> None:
        self.random = random.Random(self.id().rpartition(".")[2])

    def result(self, level: str, part: str = "") -> Callable[..., bool]:
        """The predicate of a level, or the `_pre` or `_post` part of its contract."""
        module: dict[str, Any] = {}
        exec(export(ROOT / f"specs/studies/{self.study}/{level}.spec", "python"), module)  # noqa: S102
        function: Callable[..., bool] = module[level + part]
        return function

    def assert_larger_than_asked(self, size: int) -> None:
        recordings = (ROOT / "sessions/studies" / self.study).glob("*.ron")
        answers = [json.loads(line) for path in recordings for line in export(path, "tests").splitlines()]
        asked = max(longest([*answer["in"].values(), *answer.get("out", {}).values()]) for answer in answers)
        self.assertGreater(size, 2 * asked)

    def damaged(self, values: Values, times: int) -> Iterator[Values]:
        """Copies of `values` with one or two cells changed, exchanged, lost or added."""
        for _ in range(times):
            broken = copy.deepcopy(values)
            for _ in range(self.random.choice([1, 1, 2])):
                name = self.random.choice(list(broken))
                broken[name] = self.changed(broken[name])
            yield broken

    def changed(self, value: int | list[int]) -> int | list[int]:
        if isinstance(value, int):
            return self.random.choice([value - 1, value + 1, NULL, 0, self.random.randint(-2, 40)])
        if not value:
            return [self.random.randint(-1, 1)]
        i, j = self.random.randrange(len(value)), self.random.randrange(len(value))
        kind = self.random.random()
        if kind < 0.05:
            return value[:-1]
        if kind < 0.1:
            return [*value, value[i]]
        if kind < 0.3:
            value[i], value[j] = value[j], value[i]
        else:
            value[i] = self.random.choice([value[i] - 1, value[i] + 1, value[j], NULL, len(value)])
        return value

    def assert_agree(self, result: Callable[..., bool], reference: Callable[..., bool], cases: list[Values]) -> None:
        """Damage can leave a structure valid, so `reference` says which verdict is right. Both must turn up."""
        verdicts = [reference(*case.values()) for case in cases]
        for case, verdict in zip(cases, verdicts):
            self.assertEqual(result(*case.values()), verdict, case)
        self.assertGreater(min(verdicts.count(True), verdicts.count(False)), len(cases) // 100)
