"""Writes the instances in this folder: `python -m instances.generate`."""

from pathlib import Path

from spg import GraphProblem
from spg.core.files import write_atomically
from spg.formats.stp.writer import stp_text
from tests.samples import grid, hypercube

RECIPES = {
    "grid-10x10": lambda: grid(10, 12, seed=1),
    "grid-40x40": lambda: grid(40, 200, seed=1),
    "hypercube-5": lambda: hypercube(5),
}

if __name__ == "__main__":
    for name, recipe in RECIPES.items():
        made = recipe()
        problem = GraphProblem(made.edges + 1, made.costs, made.terminals + 1, name=name)
        text = stp_text(problem, "see README.md in this folder")
        write_atomically(Path(__file__).with_name(f"{name}.stp"), text.encode())
