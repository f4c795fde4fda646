"""Tables as CSV and LaTeX, in which a user's text stays text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable

from spg.formats.text import as_text, printable
from spg.studies.report.table import MISSING, Table, Unsolved, Value

_PAGE = 40
"""In rows."""
_NEEDS = "% Needs \\usepackage[T1]{fontenc} and \\usepackage{booktabs,graphicx}.\n"
_LATEX = (
    {sign: f"\\{sign}" for sign in "#$%&_{}"}
    # At the start of a row, these would be read as arguments of the line break before it.
    | {sign: f"{{{sign}}}" for sign in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "“": r"\textquotedblleft{}",
        "”": r"\textquotedblright{}",
        MISSING: r"\textendash{}",
    }
)
_SHRUNK_TO_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"


def csv_text(table: Table) -> str:
    """Numbers are not rounded, and what is missing is empty."""
    content = io.StringIO()
    titles = [": ".join(filter(None, (column.group, column.title))) for column in table.columns]
    csv.writer(content).writerows(map(_csv_cell, row) for row in [titles, *table.rows])
    return content.getvalue()


def _csv_cell(value: Value) -> str | float | None:
    if isinstance(value, Unsolved):
        return value.seconds
    return as_text(value) if isinstance(value, str) else value


def latex_text(table: Table) -> str:
    """A float that fits the line's width. A long table takes one per page, under one number."""
    rows = table.shown_rows
    caption = escaped(f"{table.title}. {table.caption}")
    floats = [_float(table, rf"\caption{{{caption}}}\label{{tab:{table.name}}}", rows[:_PAGE])]
    continued = r"\tablename~\thetable, continued\par"
    floats += [
        _float(table, continued, rows[at : at + _PAGE]) for at in range(_PAGE, len(rows), _PAGE)
    ]
    return _NEEDS + "\\clearpage\n".join(floats)


def _float(table: Table, heading: str, rows: list[list[str]]) -> str:
    alignment = "".join("l" if column.is_text else "r" for column in table.columns)
    lines = [
        r"\begin{table}\centering\small\setlength{\tabcolsep}{4pt}",
        heading,
        r"\smallskip",
        _SHRUNK_TO_FIT,
        rf"\begin{{tabular}}{{{alignment}}}\toprule",
        *_group_lines(table),
        _line(column.title for column in table.columns),
        r"\midrule",
        *map(_line, rows),
        r"\bottomrule\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _group_lines(table: Table) -> list[str]:
    cells, rules, first = [], [], 1
    for title, width in table.groups:
        cells.append(rf"\multicolumn{{{width}}}{{c}}{{{escaped(title)}}}")
        if title:
            rules.append(rf"\cmidrule(lr){{{first}-{first + width - 1}}}")
        first += width
    return [" & ".join(cells) + r" \\", "".join(rules)] if cells else []


def _line(cells: Iterable[str]) -> str:
    return " & ".join(map(escaped, cells)) + r" \\"


def escaped(text: str) -> str:
    r"""Text that pdfLaTeX prints as it stands. A letter that it lacks becomes its code.

    >>> print(escaped("a_b% --Mühle 木"))
    a\_b\% -{}-Mühle U+6728
    """
    line = "".join(_LATEX.get(sign) or _latin(sign) for sign in printable(text))
    return re.sub(r"([-,'])(?=\1)", r"\1{}", line)  # Two of these would merge into one sign.


def _latin(sign: str) -> str:
    accented = sign < "\u0180" and unicodedata.normalize("NFD", sign)[0].isascii()
    return sign if accented or sign in "ßæÆœŒøØłŁ" else f"U+{ord(sign):04X}"
