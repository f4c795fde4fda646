import bz2
import gzip
import io
import lzma

import pytest

import spg
from spg.formats import source
from tests.formats.samples import HUB, STP, content_of, edited, save

COMPRESSORS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress}
ACCENTED = edited("Hub", "Mühle")


def pipe(monkeypatch, content):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))


@pytest.mark.parametrize("extension", COMPRESSORS)
def test_compression_is_recognised_from_the_content(tmp_path, extension):
    content = COMPRESSORS[extension](STP.encode())
    for name in (f"hub.stp.{extension}", "hub.txt"):
        problem = spg.read(save(tmp_path, content, name))
        assert (problem.name, content_of(problem)) == ("hub", HUB)


@pytest.mark.parametrize("compress", COMPRESSORS.values(), ids=COMPRESSORS)
def test_broken_archives(tmp_path, compress):
    content = compress(STP.encode())
    with pytest.raises(spg.InputError, match="ends early"):
        spg.read(save(tmp_path, content[:-20]))
    with pytest.raises(spg.InputError, match="damaged"):
        spg.read(save(tmp_path, content[:20] + b"\xff" * 30 + content[50:]))


@pytest.mark.parametrize("compress", COMPRESSORS.values(), ids=COMPRESSORS)
def test_a_large_archive_is_measured_and_then_read(tmp_path, monkeypatch, compress):
    monkeypatch.setattr(source, "_UNPACKED_AT_ONCE", 50)
    assert content_of(spg.read(save(tmp_path, compress(STP.encode())))) == HUB


@pytest.mark.parametrize("compress", [bytes, *COMPRESSORS.values()])
def test_the_size_is_bounded(tmp_path, monkeypatch, compress):
    monkeypatch.setattr(source, "MAX_BYTES", 1000)
    with pytest.raises(spg.InputError, match="more than the limit of 1,000 bytes"):
        spg.read(save(tmp_path, compress(STP.encode() + b"\n" * 1000)))


@pytest.mark.parametrize(
    ("limit", "message"),
    [("MAX_LINES", "limit of 20 lines"), ("MAX_LINE_BYTES", "line 1: is longer than the limit")],
)
def test_lines_are_bounded(tmp_path, monkeypatch, limit, message):
    monkeypatch.setattr(source, limit, 20)
    with pytest.raises(spg.InputError, match=message):
        spg.read(save(tmp_path, STP))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_on_standard_input(monkeypatch, encoding):
    pipe(monkeypatch, ACCENTED.encode(encoding))
    problem = spg.read("-")
    assert (problem.name, content_of(problem)) == ("Mühle", HUB)


@pytest.mark.parametrize("encoding", ["cp1251", "shift_jis", "gbk"])
def test_any_code_page_in_a_comment(tmp_path, encoding):
    assert content_of(spg.read(save(tmp_path, edited("Hub", "Сеть").encode(encoding)))) == HUB


def test_no_break_spaces_separate_words(tmp_path):
    assert content_of(spg.read(save(tmp_path, STP.replace(" ", "\xa0")))) == HUB


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_lines_are_counted_with_any_line_end(monkeypatch, line_end):
    pipe(monkeypatch, edited("T 2", "T 9").replace("\n", line_end).encode())
    with pytest.raises(spg.InputError, match=r"^standard input, line 22: "):
        spg.read("-")


def test_joined_files_may_each_have_a_byte_order_mark(tmp_path):
    assert content_of(spg.read(save(tmp_path, STP.encode("utf-8-sig") * 2), problem=2)) == HUB


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (" \n# nothing\n", "is empty"),
        (b"PK\x03\x04\x14\0\0\0", "not a text file"),
        (STP.encode("utf-16")[:-1], "not valid UTF-16"),
        ("Dear reader", "line 1: no known format begins with 'Dear'"),
        ('<?xml version="1.0"?>\n<graphml/>', "holds no graph"),
        ('{"points": [[0, 1]]}', "JSON"),
        ("from;to;cost\na;b;2\n", "edge list"),
    ],
)
def test_what_is_not_a_problem_is_refused_by_name(tmp_path, content, message):
    with pytest.raises(spg.InputError, match=message):
        spg.read(save(tmp_path, content))


@pytest.mark.parametrize("name", ["missing.stp", "."])
def test_a_path_that_cannot_be_read(tmp_path, name):
    with pytest.raises(spg.InputError, match="cannot be read"):
        spg.read(tmp_path / name)


def test_an_empty_path_is_not_the_working_folder():
    with pytest.raises(spg.InputError, match="name is empty"):
        spg.read("")
