"""Least squares on whitened columns, leaving out any column that the data cannot estimate."""

import numpy as np

from .arrays import Floats, Mask
from .compiling import kernel
from .rows import add_four, add_row, cross_product, four_zeros, store_four, zeros
from .simd import LANES, load

# A column is redundant when the ones before it leave less than this share of its sum of squares.
REDUNDANT = 1e-11
# Rounding error must not pass for a perfect fit, whose likelihood would be infinite.
SMALLEST_RESIDUAL = 1e-14
# A column that is tried in a model is new to it if the others leave this share. Less is rounding error.
NEW_SHARE = 1e-7


@kernel
def orthogonalise(whitened: Floats, rows: int, regressors: int, columns: int) -> tuple[Floats, Floats]:
    """Regress each column on the ones before it. The response comes straight after the regressors.

    Returns (weights, squares): `whitened @ weights[j]` is the residual of column j, and `squares[j]` is its
    sum of squares, or zero for a redundant regressor.
    """
    width = whitened.shape[1]
    gram = zeros(columns + -columns % 4, width)
    cross_product(gram, whitened, whitened, rows, True)
    weights = zeros(columns, width)
    squares = np.empty(columns)
    for j in range(columns):
        weights[j, j] = 1.0
        squares[j] = gram[j, j]
    for j in range(columns):
        if j >= regressors:
            squares[j] = max(gram[j, j], SMALLEST_RESIDUAL * squares[j], 1e-200)
        elif gram[j, j] > REDUNDANT * squares[j]:
            squares[j] = gram[j, j]
        else:
            squares[j] = 0.0
            continue
        for i in range(j + 1, columns):
            slope = gram[j, i] / squares[j]
            add_row(gram, i, -slope, gram, j)
            add_row(weights, i, -slope, weights, j)
    return weights, squares


@kernel
def in_basis(whitened: Floats, rows: int, weights: Floats, squares: Floats, scale: float, blanks: int) -> Floats:
    """The regressors made orthonormal, then the residual over the root of `scale`, then so many columns of zeros.

    Rows are taken in fours, so `whitened` must have three to spare, and so has the result.
    """
    count = len(squares)
    basis, columns = zeros(count, count + blanks), zeros(rows + 3, count + blanks)
    for j in range(count):
        square = scale if j == count - 1 else squares[j]
        for i in range(j + 1 if square > 0 else 0):
            basis[i, j] = weights[j, i] / np.sqrt(square)
    for t in range(0, rows, 4):
        for c in range(0, columns.shape[1], LANES):
            sums = four_zeros()
            for i in range(min(c + LANES, count)):
                sums = add_four(sums, whitened, t, i, 1, 0, load(basis, i, c))
            store_four(columns, t, c, sums)
    return columns


@kernel
def concentrated(squares: Floats, regressors: int, rows: int, log_determinant: float) -> tuple[float, float, int]:
    """The log-likelihood with diffuse coefficients and the best scale; that scale; and its degrees of freedom."""
    freedom = rows
    for j in range(regressors):
        if squares[j] > 0:
            freedom -= 1
            log_determinant += np.log(squares[j])
    scale = squares[regressors] / freedom
    return -0.5 * (freedom * (np.log(2 * np.pi * scale) + 1) + log_determinant), scale, freedom


def added_t_ratios(columns: Floats, basis: Floats, errors: Floats, freedom: int) -> Floats:
    """Of each column, if it alone joined a regression with this orthonormal basis and these errors."""
    gross, squares = np.einsum("tj,tj->j", columns, columns), errors @ errors
    net = gross - ((basis.T @ columns) ** 2).sum(axis=0)
    effects = np.divide(errors @ columns, np.sqrt(np.abs(net)), np.zeros(len(net)), where=net > NEW_SHARE * gross)
    left = np.maximum(squares - effects**2, NEW_SHARE * squares + 1e-300)
    return effects / np.sqrt(left / max(freedom - 1, 1))


@kernel
def last_effects(weights: Floats, squares: Floats, first: int) -> tuple[Floats, Floats]:
    """The coefficients of the regressors from `first` on, and their covariance for a unit error variance."""
    count = len(squares) - 1 - first
    coefficients, covariance = np.empty(count), np.zeros((count, count))
    for k in range(count):
        row, square = weights[first + k, first:], squares[first + k]
        coefficients[k] = -weights[first + count, first + k]
        for i in range(k + 1 if square > 0 else 0):
            for j in range(k + 1):
                covariance[i, j] += row[i] * row[j] / square
    return coefficients, covariance


def covariance_root(weights: Floats, squares: Floats, regressors: int) -> Floats:
    """R such that R'R is the covariance of the coefficients for a unit error variance."""
    kept = np.flatnonzero(squares[:regressors])
    return weights[kept, :regressors] / np.sqrt(squares[kept, None])


@kernel
def recursive_residuals(regressors: Floats, response: Floats) -> tuple[Floats, Floats]:
    """Standardised errors in predicting each row from the rows above; NaN where a row is used up.

    Also the factors that standardised them, which are below one by the error in the coefficients.
    """
    rows, count = regressors.shape
    triangle = np.zeros((count, count + 1))
    row = np.empty(count + 1)
    residuals, factors = np.empty(rows), np.ones(rows)
    for t in range(rows):
        size = 0.0
        for j in range(count):
            row[j] = regressors[t, j]
            size += abs(row[j])
        row[count] = response[t]
        for j in range(count):
            is_new = triangle[j, j] == 0.0
            if row[j] == 0.0 or (is_new and abs(row[j]) < 1e-8 * size):
                continue
            length = np.sqrt(triangle[j, j] ** 2 + row[j] ** 2)
            cosine, sine = triangle[j, j] / length, row[j] / length
            factors[t] *= cosine
            for k in range(j, count + 1):
                above = triangle[j, k]
                triangle[j, k] = cosine * above + sine * row[k]
                row[k] = cosine * row[k] - sine * above
            if is_new:
                row[count] = np.nan
                break
        residuals[t] = row[count]
    return residuals, factors


@kernel
def sum_of(values: np.ndarray) -> float:
    """For kernels. `values.sum()` would have every start load Numba's mathematics, and SciPy's linear algebra too."""
    total = 0.0
    for value in values:
        total += value
    return total


@kernel
def inner(left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@kernel
def solve(matrix: Floats, right: Floats) -> Floats:
    """Gaussian elimination for a handful of unknowns; it overwrites both arguments."""
    n = len(right)
    for j in range(n):
        pivot = j
        for i in range(j + 1, n):
            if abs(matrix[i, j]) > abs(matrix[pivot, j]):
                pivot = i
        right[j], right[pivot] = right[pivot], right[j]
        for k in range(j, n):
            matrix[j, k], matrix[pivot, k] = matrix[pivot, k], matrix[j, k]
        for i in range(j + 1, n):
            ratio = matrix[i, j] / matrix[j, j]
            right[i] -= ratio * right[j]
            for k in range(j, n):
                matrix[i, k] -= ratio * matrix[j, k]
    for j in range(n - 1, -1, -1):
        for k in range(j + 1, n):
            right[j] -= matrix[j, k] * right[k]
        right[j] /= matrix[j, j]
    return right


@kernel
def _gathered(matrix: Floats, rows: Mask, columns: Mask, blanks: int) -> Floats:
    """A padded table of some rows and columns, after so many columns of zeros."""
    table, row = zeros(int(sum_of(rows)), blanks + int(sum_of(columns))), 0
    for t in range(len(rows)):
        if rows[t]:
            place = blanks
            for j in range(len(columns)):
                if columns[j]:
                    table[row, place], place = matrix[t, j], place + 1
            row += 1
    return table


def are_new(matrix: Floats, rows: Mask, columns: Mask, beside: Floats) -> Mask:
    """Whether each of these columns adds something, in these rows, to `beside` and to those before it."""
    first, is_new = beside.shape[1], columns.copy()
    table, count = _gathered(np.ascontiguousarray(matrix), rows, columns, first), first + int(columns.sum())
    table[:, :first] = beside if len(table) == len(beside) else beside[rows]
    is_new[columns] = orthogonalise(table, len(table), count, count)[1][first:] > 0
    return is_new


def leverages(matrix: Floats, rows: Mask, columns: Mask) -> Floats:
    """The diagonal of the hat matrix of a constant and these columns, in these rows."""
    table, count = _gathered(np.ascontiguousarray(matrix), rows, columns, 1), 1 + int(columns.sum())
    table[:, 0] = 1.0
    weights, squares = orthogonalise(table, len(table), count, count)
    return (table @ weights.T) ** 2 @ np.divide(1.0, squares, np.zeros(count), where=squares > 0)
