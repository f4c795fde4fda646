"""The full components of a graph: its trees in which the terminals are exactly the leaves.

They are grown from their leaves by Dreyfus and Wagner's recurrence, a set of terminals at a time.
A *branch* is the cheapest tree that joins a set to one more node, where the rest of a component
would go on. A branch is dropped as soon as something else could take its place, much as when full
Steiner trees are generated in the plane. On graphs that are like maps, few survive.

Among equally cheap trees, the one kept has the most edges at terminals.
"""
