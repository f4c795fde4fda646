"""The directed cut formulation: a tree is an arborescence that enters every set with a terminal.

There is a column per arc, and after them a column per node that counts the arcs into it.
"""
