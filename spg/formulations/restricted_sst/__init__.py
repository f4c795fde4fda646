"""The restricted shortest spanning tree (Beasley, 1989; Lucena and Beasley, 1998).

An artificial node is joined to the root, and to every non-terminal, by a free edge. A Steiner tree
is then a spanning tree in which each node that takes its artificial edge, but the root, is a leaf.
There is a column per edge, and after them a column per node for its artificial edge.
"""
