"""Builds the case studies again, from the lowest level up, and rewrites their results and recordings."""

import argparse
import json
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from checkers import LEVELS, STUDIES

HERE = Path(__file__).resolve().parent


def without_result(text: str, is_contract: bool) -> str:
    """`build` takes a `requires` as given. A contract's is to be built again; a predicate's states the arrays' sizes."""
    keywords = "requires|ensures|status" if is_contract else "ensures|status"
    return re.sub(rf"^ *({keywords}) [^;]*;\n", "", text, flags=re.MULTILINE)


def rebuild(program: str, root: Path, level: str) -> str:
    """Returns a line for the table. Unless the level ends `exact`, exits and leaves its files as they were."""
    theory = root / "specs/studies" / f"{level}.spec"
    recording = root / "sessions/studies" / f"{level}.ron"
    old = theory.read_text()
    with tempfile.TemporaryDirectory() as scratch:
        session = Path(scratch, recording.name)
        oracle = shlex.join([sys.executable, "-B", str(HERE / "oracle.py"), level])
        command = [program, "build", str(theory), "--strategy", "exhaustive", "--oracle", oracle, "--json"]
        command += ["--session", str(session), "--output", str(theory)]
        try:
            theory.write_text(without_result(old, LEVELS[level].allows is not None))
            run = subprocess.run(command, capture_output=True, text=True, check=False)
            if run.returncode != 0:
                sys.exit(f"{run.stderr}{run.stdout}{level} was not finished")
        except BaseException:
            theory.write_text(old)
            raise
        recording.parent.mkdir(parents=True, exist_ok=True)
        recording.write_text(session.read_text())
    report = json.loads(run.stdout)
    return f"{level:28}{report['questions']:3} questions  {report['status']}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a study or a level, as in heap or heap/pop")
    parser.add_argument("--program", default="specwright", help="the specwright to run")
    parser.add_argument("--root", type=Path, default=HERE.parents[1], help="the folder with specs/ and sessions/")
    arguments = parser.parse_args()
    for name in set(arguments.names) - {*STUDIES, *LEVELS}:
        parser.error(f"there is no study or level called {name}; the studies are {', '.join(STUDIES)}")
    for level in LEVELS:
        if not arguments.names or {level, level.split("/")[0]} & set(arguments.names):
            print(rebuild(arguments.program, arguments.root, level), flush=True)


if __name__ == "__main__":
    main()
