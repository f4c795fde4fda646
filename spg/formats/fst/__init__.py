"""GeoSteiner's FST format, version 3: full Steiner trees in the plane, or a plain hypergraph."""

VERSION = "V3"
METRIC_CODES = {"rectilinear": 1, "euclidean": 2, None: 3}
NEVER, PERHAPS, NEEDED = 0, 1, 2
