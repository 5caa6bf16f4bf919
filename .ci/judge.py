"""Fails on every miss in the output of score.py, but for the shortfalls that docs/figures.md explains."""

import re
import sys
from pathlib import Path

# The range that each must stay in, so that it cannot get worse unnoticed. None of them is a safety target.
SHORTFALLS: dict[tuple[str, str], tuple[float, float]] = {
    ("i-regional", "narrow_all_%"): (86, 100),
    ("i-tram", "narrow_all_%"): (76, 100),
    ("f-curves", "distance_bounds_%"): (0, 8.8),
}

# score.py adds and subtracts four constant bounds, and that sum can round to just below zero.
ROUNDING = 1e-9


def is_known(case: str, miss: str) -> bool:
    figure = re.fullmatch(r"(\S+) (\S+), wanted .*", miss)
    if figure is None:
        return False
    name, value = figure[1], float(figure[2])
    if name == "standstill_growth_mps":
        return abs(value) < ROUNDING
    return (case, name) in SHORTFALLS and SHORTFALLS[case, name][0] <= value <= SHORTFALLS[case, name][1]


def main(output: str) -> int:
    case = ""
    misses: list[str] = []
    for line in output.splitlines():
        if not line.startswith(" "):
            case = line.split()[1].rstrip(":")
        elif not is_known(case, line.strip()):
            misses.append(f"{case}: {line.strip()}")
    if not re.search(r"of [1-9]\d* cases meet every target; 0 hazardous cycles", output):
        misses.append("score.py did not end with a count of cases and no hazardous cycle")
    for miss in misses:
        print(miss, file=sys.stderr)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).read_text()))
