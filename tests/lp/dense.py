"""Rows to and from dense matrices."""

import numpy as np

from spg.lp.rows import Rows


def rows_of(matrix, least, is_equation=None):
    matrix = np.array(matrix, np.int32)
    row, column = np.nonzero(matrix)
    first = np.searchsorted(row, np.arange(len(matrix) + 1)).astype(np.int32)
    equations = np.zeros(len(matrix), bool) if is_equation is None else np.array(is_equation)
    entries = column.astype(np.int32), matrix[row, column]
    return Rows(first, *entries, np.array(least, np.int32), equations)


def matrix_of(rows, column_count):
    matrix = np.zeros((rows.row_count, column_count), int)
    row = np.repeat(np.arange(rows.row_count), np.diff(rows.first))
    np.add.at(matrix, (row, rows.columns), rows.coefficients)
    return matrix


def meets(rows, values):
    slack = matrix_of(rows, len(values)) @ values - rows.least
    return bool((slack >= 0).all() and not slack[rows.is_equation].any())
