"""Minimises a table with PyEDA's Espresso.

Each line of standard input is a row and its verdict, such as `0110 1`; rows that are left out are don't-cares.
Each line of standard output is a cube of the cover, such as `-1-0`.
"""

import importlib
import sys

CODES = {"0": 1, "1": 2, "-": 3}


def main() -> None:
    pyeda = importlib.import_module("pyeda.boolalg.espresso")
    rows = [line.split() for line in sys.stdin]
    table = {(tuple(CODES[bit] for bit in bits), (int(verdict),)) for bits, verdict in rows}
    # The settings of PyEDA's own `espresso_tts`.
    pyeda.set_config(**importlib.import_module("pyeda.boolalg.minimization").CONFIG)
    for cube, _ in sorted(pyeda.espresso(len(rows[0][0]), 1, table, intype=pyeda.FTYPE | pyeda.RTYPE)):
        print("".join(" 01-"[code] for code in cube))


if __name__ == "__main__":
    main()
