"""GraphML, as NetworkX, OSMnx, igraph, Gephi and yEd write it."""
