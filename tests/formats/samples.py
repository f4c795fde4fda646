"""Small files of our own, all of the same graph: a square with a hub."""

EDGES = [[1, 2], [2, 3], [3, 4], [4, 1], [1, 5], [2, 5], [3, 5]]
COSTS = [7, 7, 12, 12, 4, 4, 3]
TERMINALS = [1, 2, 3]
OPTIMUM = 11
TREE = [[1, 5], [2, 5], [3, 5]]

STP = """\
33D32945 STP File, STP Format Version 1.0

SECTION Comment
Name "Hub"
END

SECTION Graph
Nodes 5
Edges 7
E 1 2 7
E 2 3 7
E 3 4 12
E 4 1 12
E 1 5 4
E 2 5 4
E 3 5 3
END

SECTION Terminals
Terminals 3
T 1
T 2
T 3
END

EOF
"""

OR_LIBRARY = """\
 5 7
 1 2 7
 2 3 7
 3 4 12
 4 1 12
 1 5 4
 2 5 4
 3 5 3
 3
 1 2
 3
"""


def edited(old, new, text=STP):
    assert old in text
    return text.replace(old, new)


def with_section(name, *lines):
    return edited("EOF", "\n".join([f"SECTION {name}", *lines, "END", "EOF"]))


def save(folder, content, name="hub.stp"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def content_of(problem):
    return problem.edges.tolist(), problem.costs.tolist(), problem.terminals.tolist()


HUB = (EDGES, COSTS, TERMINALS)
