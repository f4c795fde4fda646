"""Whatever happened to a file, reading it gives a problem or an InputError."""

import gzip
import random

import pytest

import spg
from tests.formats.samples import FST, HYPERGRAPH, OR_LIBRARY, POINT_FILES, STP, save, with_section
from tests.formats.streets import GRAPHML, SPELLINGS, TERMINALS

SAMPLES = {
    "stp": with_section("Presolve", "Fixed 2.5").encode(),
    "two problems": STP.encode() * 2,
    "or-library": OR_LIBRARY.encode(),
    "utf-16": STP.encode("utf-16"),
    "gzip": gzip.compress(STP.encode(), mtime=0),
    "coordinates": with_section("Coordinates", *(f"DD {k} {k} 0" for k in range(1, 6))).encode(),
    "fst": FST.encode(),
    "hypergraph": HYPERGRAPH.encode(),
    **{f"points, {form}": text.encode() for form, text in POINT_FILES.items()},
}
WITHOUT_TERMINALS = {
    "graphml": GRAPHML.encode(),
    **{
        f"edges, {form}": SPELLINGS[form].encode()
        for form in ("clean", "semicolons", "quotes and spaces", "tabs", "no header", "places")
    },
}
SAMPLES |= WITHOUT_TERMINALS
PIECES = [
    *(bytes([byte]) for byte in b'\n\r\0\xff #"-.e0129x,;\t<>&|'),
    *(b"\n%s " % word for word in b"SECTION END EOF 33D32945 E T A Root Fixed Name DD".split()),
    b"1e999",
    b"nan",
    b"9" * 30,
    b"0" * 5000,
]


def mutated(content, generator):
    for _ in range(generator.randint(1, 3)):
        start = generator.randrange(len(content) + 1)
        end = start + generator.choice([0, 0, 1, 1, 4, 30, len(content)])
        piece = generator.choice([b"", content[start:end] * 2, generator.choice(PIECES)])
        content = content[:start] + piece + content[end:]
    return content


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sample", SAMPLES)
def test_mutated_files(tmp_path, sample):
    generator = random.Random(sample)
    outcomes = set()
    terminals = TERMINALS if sample in WITHOUT_TERMINALS else None
    for _ in range(300):
        try:
            path = save(tmp_path, mutated(SAMPLES[sample], generator))
            outcome = spg.read(path, problem=1, terminals=terminals)
        except spg.InputError as error:
            outcome = error
        outcomes.add(isinstance(outcome, spg.InputError))
        assert not isinstance(outcome, spg.InputError) or "hub.stp" in str(outcome)
    assert outcomes == {True, False}
