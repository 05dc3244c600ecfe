"""Answers the questions of one level of a case study.

    specwright build specs/studies/heap/heap.spec --oracle "python3 examples/studies/oracle.py heap/heap"
"""

import json
import sys
from typing import Any

from checkers import LEVELS
from checkers.common import Level


def answer(level: Level, question: dict[str, Any]) -> str:
    inputs = list(question["in"].values())
    is_allowed = level.allows is None or level.allows(*inputs)
    if question["ask"] == "input":
        return "yes" if is_allowed else "no"
    if not is_allowed:
        return "dont-care"
    if question["ask"] == "output":
        return "skip"
    return "yes" if level.holds(*inputs, *question["out"].values()) else "no"


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1] not in LEVELS:
        sys.exit(f"usage: oracle.py LEVEL, which is one of: {', '.join(LEVELS)}")
    for line in sys.stdin:
        print(json.dumps({"answer": answer(LEVELS[sys.argv[1]], json.loads(line))}), flush=True)


if __name__ == "__main__":
    main()
