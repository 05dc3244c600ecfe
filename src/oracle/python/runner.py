"""Runs one function for specwright: `python3 -c THIS FILE FUNCTION`.

Each request is a line of JSON, and so is its reply. The first loads the file, and the rest call. A sort is a list of its
name and its parts, such as ["map", ["string"], ["int"]].
"""

import ast
import contextlib
import importlib.util
import inspect
import io
import json
import operator
import os
import resource
import signal
import sys
import textwrap
import traceback
import types
import typing
from collections import abc
from pathlib import Path
from typing import Any

Reply = dict[str, Any]
Sort = list[Any]

MOST_CELLS = 10_000
MOST_BITS = 3_000
SPARE_MEMORY = 1 << 30
RESIZING = {"append", "clear", "extend", "insert", "pop", "remove"}
CHANGING = RESIZING | {"add", "discard", "popitem", "reverse", "setdefault", "sort", "update"}


class Unusable(Exception):
    """The file or the function cannot serve."""


class Misfit(Exception):
    """A value is not of its sort."""


class Sink(io.TextIOWrapper):
    """Stands in for both output streams."""

    was_used = False

    def write(self, text: str) -> int:
        self.was_used = True
        return len(text)


def load(path: Path, name: str) -> Any:
    """Imports the file as Python would from the folder above its package, so that its own imports work."""
    parts, folder = [] if path.stem == "__init__" else [path.stem], path.resolve().parent
    while (folder / "__init__.py").is_file():
        parts, folder = [folder.name, *parts], folder.parent
    sys.path[:0] = [str(folder), str(path.resolve().parent)]
    spec = importlib.util.spec_from_file_location(".".join(parts), path)
    if not spec or not spec.loader:
        raise Unusable("its name does not end in .py")
    module = importlib.util.module_from_spec(spec)
    sys.modules.setdefault(spec.name, module)
    try:
        spec.loader.exec_module(module)
    except BaseException as error:  # noqa: BLE001 - the file may do anything
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == spec.origin]
        place = f", at line {lines[-1]}" if lines else ""
        raise Unusable(f"importing it raised {described(error)}{place}") from None
    try:
        function = operator.attrgetter(name)(module)
    except AttributeError:
        own = [key for key, value in vars(module).items() if getattr(value, "__module__", None) == spec.name]
        raise Unusable(f"it has no such function; it defines {', '.join(own[:20]) or 'none'}") from None
    if not callable(function) or inspect.iscoroutinefunction(function):
        raise Unusable("it is not a plain function")
    return function


def described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".rstrip(": ")[:200]


def sort_of(hint: Any) -> Sort | None:
    origin, given = typing.get_origin(hint), typing.get_args(hint)
    if hint in (int, bool, str):
        return ["string" if hint is str else hint.__name__]
    if hasattr(hint, "__supertype__") or type(hint).__name__ == "TypeAliasType":
        return sort_of(getattr(hint, "__supertype__", None) or hint.__value__)
    if origin in (typing.Union, types.UnionType):
        kind, given = "option", tuple(part for part in given if part is not type(None))
    elif origin is tuple:
        kind, given = ("array", given[:1]) if given[1:] == (...,) else ("tuple", given)
    elif origin in (list, abc.Sequence, abc.MutableSequence, abc.Collection, abc.Iterable):
        kind = "array"
    elif origin in (set, frozenset, abc.Set, abc.MutableSet):
        kind = "set"
    elif origin in (dict, abc.Mapping, abc.MutableMapping):
        kind = "map"
    else:
        return None
    parts = [sort_of(part) for part in given]
    fits = len(parts) >= 2 if kind == "tuple" else len(parts) == (2 if kind == "map" else 1)
    return [kind, *parts] if fits and all(parts) else None


def constants(function: Any, seen: set[int]) -> abc.Iterator[int | str]:
    """Those in its code, in the globals that it reads, and in the functions of its own file that it calls."""

    def within(value: Any) -> abc.Iterator[int | str]:
        if type(value) is int or (type(value) is str and 0 < len(value) <= 12 and value != function.__doc__):
            yield value
        elif isinstance(value, int | str) or id(value) in seen:
            return
        seen.add(id(value))
        if isinstance(value, types.CodeType):
            parts = [*value.co_consts, *(function.__globals__.get(name) for name in value.co_names)]
        elif isinstance(value, dict):
            parts = [part for entry in list(value.items())[:20] for part in entry]
        elif isinstance(value, set | frozenset):
            parts = sorted(value, key=repr)[:20]
        else:
            parts = list(value[:20]) if isinstance(value, list | tuple) else []
        if inspect.isfunction(value) and value.__globals__ is function.__globals__:
            yield from constants(value, seen)
        for part in parts:
            yield from within(part)

    if inspect.isfunction(function):
        yield from within(function.__code__)
        yield from within(function.__defaults__)


def visible_change(function: Any, name: str) -> str | None:
    """Whether the source plainly changes this argument. Trying it would miss a change that only rare inputs cause."""
    try:
        nodes = list(ast.walk(ast.parse(textwrap.dedent(inspect.getsource(function)))))
    except (OSError, TypeError, SyntaxError):
        return None
    if any(isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Store) for node in nodes):
        return None
    parts = [node for node in nodes if isinstance(node, ast.Attribute | ast.Subscript)]
    own = [node for node in parts if isinstance(node.value, ast.Name) and node.value.id == name]
    methods = {node.attr for node in own if isinstance(node, ast.Attribute)}
    if methods & RESIZING or any(isinstance(node.ctx, ast.Del) for node in own):
        return "size"
    return "cells" if methods & CHANGING or any(isinstance(node.ctx, ast.Store) for node in own) else None


def decoded(value: Any, sort: Sort, hint: Any = None, hashable: bool = False) -> Any:
    """An array is a list and a set a set, unless the annotation or its place calls for the immutable kind."""
    kind, *parts = sort
    origin = typing.get_origin(hint)
    hints = [part for part in typing.get_args(hint) if part is not type(None)] + [None] * len(parts)
    if kind == "option":
        return None if value is None else decoded(value, parts[0], hints[0], hashable)
    if kind == "tuple":
        return tuple(decoded(cell, parts[at], hints[at], hashable) for at, cell in enumerate(value))
    if kind == "map":
        return {decoded(key, parts[0], hints[0], True): decoded(cell, parts[1], hints[1]) for key, cell in value}
    if kind == "set":
        members = {decoded(cell, parts[0], hints[0], True) for cell in value}
        return frozenset(members) if hashable or origin is frozenset else members
    if kind == "array":
        cells = [decoded(cell, parts[0], hints[0], hashable) for cell in value]
        return tuple(cells) if hashable or origin is tuple else bytes(cells) if hint is bytes else cells
    return chr(value) if kind == "char" else "".join(map(chr, value)) if kind == "string" else value


def encoded(value: Any, sort: Sort, room: list[int]) -> Any:
    """`room` holds the number of cells that may still be written."""
    kind, *parts = sort
    room[0] -= len(value) if isinstance(value, str) else 1
    if room[0] < 0 or (isinstance(value, int) and value.bit_length() > MOST_BITS):
        raise MemoryError
    if kind == "option":
        return None if value is None else encoded(value, parts[0], room)
    if kind == "int" and isinstance(value, int):
        return int(value)
    if kind == "bool" and isinstance(value, bool):
        return value
    if isinstance(value, str):
        if kind == "string" or (kind == "char" and len(value) == 1):
            return ord(value) if kind == "char" else [ord(c) for c in value]
    elif kind == "map" and isinstance(value, abc.Mapping):
        return [encoded(entry, ["tuple", *parts], room) for entry in value.items()]
    elif kind == "tuple" and isinstance(value, abc.Sequence) and len(value) == len(parts):
        return [encoded(cell, part, room) for cell, part in zip(value, parts, strict=True)]
    elif (kind == "array" and isinstance(value, abc.Sequence)) or (kind == "set" and isinstance(value, abc.Set)):
        return [encoded(cell, parts[0], room) for cell in value]
    raise Misfit


class Runner:
    def __init__(self, path: Path, name: str) -> None:
        self.function = load(path, name)
        try:
            self.signature = inspect.signature(self.function)
        except (TypeError, ValueError):
            raise Unusable("it has no signature") from None
        gathering = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
        self.parameters = [own for own in self.signature.parameters.values() if own.kind not in gathering]
        try:
            self.hints = typing.get_type_hints(self.function)
        except Exception:  # noqa: BLE001 - an annotation is any expression, and a theory file makes it needless
            self.hints = getattr(self.function, "__annotations__", {})

    def typed(self, name: str) -> Reply:
        hint = self.hints.get(name, inspect.Parameter.empty)
        written = None if hint is inspect.Parameter.empty else inspect.formatannotation(hint)
        return {"annotation": "None" if hint is type(None) else written, "sort": sort_of(hint)}

    def describe(self) -> Reply:
        inner = inspect.unwrap(self.function)
        parameters = [
            self.typed(own.name)
            | {"name": own.name, "optional": own.default is not own.empty, "change": visible_change(inner, own.name)}
            for own in self.parameters
        ]
        found = [own for own in dict.fromkeys(constants(inner, set())) if isinstance(own, str) or abs(own) < 1 << 128]
        return {
            "parameters": parameters,
            "result": self.typed("return"),
            "summary": (inspect.getdoc(self.function) or "").split("\n\n")[0][:500].encode(errors="replace").decode(),
            "constants": [json.dumps(own) for own in found[:40]],
        }

    def call(self, inputs: list[tuple[str, Sort, Any]], result_sort: Sort | None) -> Reply:
        try:
            given = {name: decoded(value, sort, self.hints.get(name)) for name, sort, value in inputs}
        except (ValueError, OverflowError) as error:
            return {"raised": described(error)}
        bound = self.signature.bind_partial()
        bound.arguments.update(given)
        bound.apply_defaults()
        try:
            result = self.function(*bound.args, **bound.kwargs)
        except SystemExit as error:
            return {"exited": f"it called sys.exit({error.code!r})"[:200]}
        except (MemoryError, RecursionError) as error:
            return {"exhausted": f"it raised {type(error).__name__}"}
        except BaseException as error:  # noqa: BLE001 - any exception is a verdict
            return {"raised": described(error)}
        values: list[Any] = []
        for name, sort, value in [*((name, sort, given[name]) for name, sort, _ in inputs), ("", result_sort, result)]:
            try:
                values.append(encoded(value, sort, [MOST_CELLS]) if sort else None)
            except MemoryError:
                return {"exhausted": "its result is too large"}
            except Misfit:
                return {"misfit": [name, f"{value!r:.80} (of type {type(value).__name__})"]}
        return {"returned": values}


def limit_memory() -> None:
    """So that `[0] * n` on a huge `n` raises MemoryError. Only Linux says how much the imports took."""
    with contextlib.suppress(OSError, ValueError):
        most = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + SPARE_MEMORY
        resource.setrlimit(resource.RLIMIT_AS, (most, most))


def main() -> None:
    path, name = Path(sys.argv[1]), sys.argv[2]
    sys.argv = [str(path)]
    requests, replies = os.fdopen(os.dup(0), encoding="utf-8"), os.fdopen(os.dup(1), "w", encoding="utf-8")
    for stream in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    sink = sys.stdout = sys.stderr = Sink(io.FileIO(1, "w", closefd=False))
    runner = None
    reply: Reply
    for request in map(json.loads, requests):
        # specwright gives up sooner. This ends a hung function if specwright itself was killed.
        signal.alarm(request["seconds"] + 5)
        try:
            if runner:
                reply = runner.call(request["inputs"], request["result"])
            else:
                runner = Runner(path, name)
                reply = {"described": runner.describe()}
                limit_memory()
        except Unusable as error:
            reply = {"unusable": str(error)}
        signal.alarm(0)
        line = json.dumps([reply, sink.was_used], ensure_ascii=False)
        print(line.encode(errors="replace").decode(), file=replies, flush=True)
    # Threads that the function started must not keep the process alive.
    os._exit(0)


main()
