"""Public benchmark files, compared with a reading that is too simple to be wrong."""

import spg
from tests.formats.samples import content_of


def read_line_by_line(path):
    lines = [line.split() for line in path.read_text(errors="replace").splitlines()]
    edges = [line for line in lines if line[:1] == ["E"]]
    return (
        [[int(tail), int(head)] for _, tail, head, _ in edges],
        [float(cost) for *_, cost in edges],
        sorted({int(line[1]) for line in lines if line[:1] == ["T"]}),
    )


def test_the_smallest_file_of_each_set(shared):
    folders = [path for path in (shared / "data/graphs").iterdir() if path.name != "orlib"]
    assert folders
    for folder in folders:
        path = min(folder.iterdir(), key=lambda path: path.stat().st_size)
        assert content_of(spg.read(path)) == read_line_by_line(path), path


def test_an_or_library_file_equals_its_stp_twin(shared):
    graphs = shared / "data/graphs"
    original, twin = spg.read(graphs / "orlib/steinb1.txt"), spg.read(graphs / "B/b01.stp")
    assert content_of(original) == content_of(twin)
