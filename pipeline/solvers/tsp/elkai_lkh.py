"""Stands in for the LKH program with the copy inside elkai: `python elkai_lkh.py FILE.par`.

It runs as its own process so that it can be stopped, and because LKH exits on errors.
"""

import sys
from pathlib import Path


def main(parameter_file: Path) -> None:
    # elkai's public classes take no seed and no trial count.
    from elkai import _elkai

    parameters = dict(line.split(" = ") for line in parameter_file.read_text("ascii").splitlines())
    problem = Path(parameters["PROBLEM_FILE"]).read_text("ascii")
    tour_file = Path(parameters.pop("TOUR_FILE"))
    parameters["PROBLEM_FILE"] = ":stdin:"
    nodes = _elkai.solve_problem("".join(f"{k} = {v}\n" for k, v in parameters.items()), problem)
    tour_file.write_text("\n".join(["TOUR_SECTION", *map(str, nodes), "-1", "EOF"]), "ascii")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
