"""The minimum spanning tree in a hypergraph (Warme, 1997), with a column per hyperedge.

The hyperedges, each counted by its size less one, add up to the nodes less one, and hold no cycle.
"""
