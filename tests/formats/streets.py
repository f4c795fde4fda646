"""One small network of streets, in the many ways that it may be saved."""

STREETS = [
    ("Mühle", "Old square", 2.5),
    ("Église", "Old square", 2.25),
    ("School", "Old square", 3),
    ("Mühle", "Église", 1200.5),
    ("Église", "School", 7),
]
TERMINALS = ["Mühle", "Église", "School"]


def rows(template, header=""):
    lines = (template.format(a=a, b=b, c=c, k=k) for k, (a, b, c) in enumerate(STREETS))
    return header + "".join(f"{line}\n" for line in lines)


def streets_of(problem):
    pairs = problem.pairs_of(slice(None))
    streets = [(*pair, cost) for pair, cost in zip(pairs, problem.costs.tolist(), strict=True)]
    return streets, set(problem.labels_of(problem.terminals))


CLEAN = rows("{a},{b},{c}", "from,to,cost\n")
SPELLINGS = {
    "clean": CLEAN,
    "no header": rows("{a},{b},{c}"),
    "semicolons": rows("{a};{b};{c}", "sep=;\nVon;Nach;Länge\n").replace(".", ","),
    "tabs": rows("{a}\t{b}\t{c}", "SOURCE\tTARGET\tWEIGHT\n"),
    "bars": rows("{a} | {b} | {c}"),
    "quotes": rows('"{a}", "{b}", "{c}"', '"From","To","Cost"\n'),
    "quotes and spaces": rows('"{a}"  "{b}" {c} # 5" wide', "u v length\n"),
    "spaces and decimal commas": rows('"{a}" "{b}" {c}').replace(".", ","),
    "thousands": rows('{a},{b},"{c:,}"'),
    "thousands and decimal commas": rows("{a};{b};{c:_}").replace(".", ",").replace("_", "."),
    "thousands by spaces": rows("{a};{b};{c:_}").replace(".", ",").replace("_", "\u202f"),
    "another order": rows("{c},{b},{a}", "Length (m),To node,From node\n"),
    "the cost first, no header": rows("{c},{a},{b}"),
    "an index": rows("{k},{a},{b},{c}", ",from,to,cost\n"),
    "an index, no header": rows("{k},{a},{b},{c}"),
    "more columns": rows("Lane {k},{a},{b},2,{c},", "name,from,to,lanes,length_m,note\n"),
    "unknown names": rows("{a},{b},{c}", "here,there,minutes\n"),
    "a title": "2024 survey,,\nStreets of the town\n\n" + CLEAN,
    "empty rows and comments": rows("{a},{b},{c}\n,,\n\n# a,b,1", "# made by hand\n"),
    "separators at the end": rows("{a},{b},{c},,", "from,to,cost\n"),
    "combining accents": CLEAN.replace("ü", "u\u0308"),
    "places": rows("{a},{b},{c},0,0,{k},1", "from,to,cost,x1,y1,x2,y2\n"),
}

GRAPHML = (
    """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="length" attr.type="double"><default>7</default></key>
<key id="d1" for="node" attr.name="x"/><key id="d2" for="node" attr.name="y"/>
<graph edgedefault="undirected">
"""
    + "".join(
        f'<node id="{name}"><data key="d1">{k}</data><data key="d2">-1.5</data></node>\n'
        for k, name in enumerate([*TERMINALS, "Old square"])
    )
    + rows('<edge source="{a}" target="{b}"><data key="d0">{c}</data></edge>')
    + "</graph>\n</graphml>\n"
).replace('<data key="d0">7</data>', "")
