#!/usr/bin/env python3
"""An oracle that answers specwright's questions by running an ordinary Python function.

    specwright build max.spec --oracle 'python3 function.py builtins:max --returns m'

The function gets the theory's inputs in the order of their declaration. An input on which it raises is not allowed.
With no --returns and no --inout, the theory is a predicate, and the function's result is the verdict.

A TEST is MODULE:FUNCTION, which gets the inputs and then any outputs in order, or a Python expression over the
variables' names. In --check, an inout variable `a` is the final value and `old_a` the first.
"""

import argparse
import contextlib
import copy
import importlib
import json
import operator
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Values = dict[str, Any]
Test = Callable[[Values], bool]

# These mean that the oracle is wired wrongly. Taking them for verdicts would teach a wrong contract.
MISTAKES = (TypeError, NameError, AttributeError, ImportError)


def load(name: str) -> Callable[..., Any]:
    """`bisect:bisect_left`, or `path/to/file.py:function`."""
    module, _, attribute = name.rpartition(":")
    if module.endswith(".py"):
        sys.path.insert(0, str(Path(module).parent))
        module = Path(module).stem
    else:
        sys.path.append("")
    try:
        function: Callable[..., Any] = operator.attrgetter(attribute)(importlib.import_module(module))
    except (ImportError, AttributeError, ValueError) as error:
        raise argparse.ArgumentTypeError(f"cannot load {name} as MODULE:FUNCTION: {error}") from error
    return function


def test(source: str) -> Test:
    """A test that raises, as by reading past the end of a list, is false."""
    function = load(source) if re.fullmatch(r"[^:]+\.py:[\w.]+|[\w.]+:[\w.]+", source) else None

    def holds(values: Values) -> bool:
        values = copy.deepcopy(values)
        try:
            return bool(function(*values.values()) if function else eval(source, values))
        except (SyntaxError, *MISTAKES):
            raise
        except Exception:  # noqa: BLE001 - any exception is a verdict
            return False

    return holds


def names(text: str) -> list[str]:
    return text.replace(",", " ").split()


@dataclass
class Oracle:
    function: Callable[..., Any] | None
    returns: list[str]
    inout: list[str]
    text: list[str]
    requires: Test | None
    check: Test | None

    def decoded(self, values: Values) -> Values:
        def as_text(value: int | list[int]) -> str:
            return chr(value) if isinstance(value, int) else "".join(map(chr, value))

        return {name: as_text(value) if name in self.text else value for name, value in values.items()}

    def run(self, function: Callable[..., Any], inputs: Values) -> Values:
        arguments = copy.deepcopy(inputs)
        result = function(*arguments.values())
        if not self.returns and not self.inout:
            return {"": bool(result)}
        results = list(result) if len(self.returns) > 1 else [result][: len(self.returns)]
        if len(results) != len(self.returns):
            raise TypeError(f"--returns names {len(self.returns)} values, and the function gave {result!r}")
        outputs = {name: arguments[name] for name in self.inout} | dict(zip(self.returns, results, strict=True))
        return {name: list(value) if isinstance(value, tuple | range) else value for name, value in outputs.items()}

    def answer(self, question: Values) -> Values:
        ask = question["ask"]
        if ask == "example":
            return {"answer": "skip"}
        is_predicate = ask == "verdict" and not question["out"]
        refusal = {"answer": "no" if ask == "input" or is_predicate else "dont-care"}
        self.check_names(question)
        try:
            inputs = self.decoded(question["in"])
        except (ValueError, OverflowError):
            return refusal
        if self.requires and not self.requires(inputs):
            return refusal
        try:
            right = self.run(self.function, inputs) if self.function else None
        except MISTAKES:
            raise
        except Exception:  # noqa: BLE001 - any exception is a verdict
            return refusal
        if ask == "input":
            return {"answer": "yes"}
        if ask == "output":
            return {"answer": "yes", "out": right, "only": not self.check} if right else {"answer": "skip"}
        return self.verdict(inputs, question["out"], right)

    def verdict(self, inputs: Values, shown: Values, right: Values | None) -> Values:
        try:
            outputs = self.decoded(shown)
        except (ValueError, OverflowError):
            return {"answer": "no"}
        if self.check:
            first = {f"old_{name}" if name in outputs else name: value for name, value in inputs.items()}
            return {"answer": "yes" if self.check(first | outputs) else "no"}
        if not outputs:
            return {"answer": "yes" if right == {"": True} else "no"}
        return {"answer": "yes", "only": True} if outputs == right else {"answer": "no"}

    def check_names(self, question: Values) -> None:
        """A misspelt output would otherwise make every behavior wrong, with no word of why."""
        given = {*self.returns, *self.inout}
        wanted = set(question.get("out", given))
        if self.function and (given != wanted or (question["ask"] != "verdict" and not given)):
            sys.exit(f"function.py: name each output of the theory with --returns or --inout: {sorted(wanted)}")
        if not set(self.inout) <= set(question["in"]):
            sys.exit(f"function.py: --inout must name some of the inputs: {list(question['in'])}")


def main() -> None:
    sys.dont_write_bytecode = True
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("function", nargs="?", type=load, help="MODULE:FUNCTION or FILE.py:FUNCTION")
    add("--returns", type=names, default=[], metavar="NAMES", help="the outputs that it returns, in order")
    add("--inout", type=names, default=[], metavar="NAMES", help="the lists that it changes in place")
    add("--text", type=names, default=[], metavar="NAMES", help="char and string variables, to be passed as str")
    add("--requires", type=test, metavar="TEST", help="the inputs that are allowed")
    add("--check", type=test, metavar="TEST", help="the behaviors that are right, where an input has several")
    answers = sys.stdout
    # Whatever the function prints, even on import, must not pass for an answer.
    with contextlib.redirect_stdout(sys.stderr):
        oracle = Oracle(**vars(parser.parse_args()))
        if not oracle.function and not oracle.check:
            parser.error("give a function, --check, or both")
        for line in sys.stdin:
            print(json.dumps(oracle.answer(json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    main()
