"""Tables as CSV and LaTeX, in which a user's text stays text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable

from spg.formats.text import printable
from spg.studies.report.table import MISSING, Table, Unsolved, Value
from spg.studies.rows import as_text

_ROWS_PER_PAGE = 45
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
    """A float, or a table over several pages if it is long."""
    alignment = "{" + "".join("l" if column.is_text else "r" for column in table.columns) + "}"
    caption = (
        f"\\caption{{{escaped(f'{table.title}. {table.caption}')}}}\\label{{tab:{table.name}}}"
    )
    head = [r"\toprule", *_group_lines(table), _line(each.title for each in table.columns)]
    body = [*map(_line, table.shown_rows), r"\bottomrule"]
    if len(table.rows) <= _ROWS_PER_PAGE:
        opening = [r"\begin{table}\centering\small", caption, r"\smallskip", _SHRUNK_TO_FIT]
        inside = [rf"\begin{{tabular}}{alignment}", *head, r"\midrule", *body, r"\end{tabular}}"]
        closing = r"\end{table}"
    else:
        opening = [r"{\scriptsize\setlength{\tabcolsep}{2pt}", rf"\begin{{longtable}}{alignment}"]
        inside = [rf"{caption}\\", *head, r"\midrule\endfirsthead", *head, r"\midrule\endhead"]
        inside += body
        closing = r"\end{longtable}}"
    needs = r"% Needs \usepackage[T1]{fontenc} and \usepackage{booktabs,graphicx,longtable}."
    return "\n".join([needs, *opening, *inside, closing, ""])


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
