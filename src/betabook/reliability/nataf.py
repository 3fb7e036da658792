"""The Nataf model: correlated variables as images of correlated standard normals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.polynomial.hermite_e import hermegauss, hermevander
from numpy.polynomial.polynomial import polyval
from scipy.special import factorial

from betabook._labels import axes_of, listed
from betabook._numeric import Array, bisect, finite
from betabook.distributions import Distribution
from betabook.errors import InputError

TERMS = 30


def _hermite_series(variable: Distribution, dimensions: int) -> Array:
    """Coefficients 1, 2, ... of the standardised variable in orthonormal Hermite polynomials of u."""
    nodes, weights = hermegauss(64)
    basis = hermevander(nodes, TERMS) / np.sqrt(factorial(np.arange(TERMS + 1)))
    values = variable.from_standard(nodes.reshape((-1,) + (1,) * dimensions))
    # A user's own quantiles may be infinite where Φ(u) has rounded to 1. Those nodes weigh less than 1e-15.
    rounded = np.isinf(values).T & (abs(nodes) > 8)
    values = np.where(rounded.T, variable.mean, values)
    series = np.tensordot(basis[:, 1:].T * weights, values, axes=1)
    return series / np.sqrt((series**2).sum(axis=0))


def normal_correlation(first: Distribution, second: Distribution, rho: Array) -> Array:
    """Correlation of the underlying normals that gives the variables correlation `rho`; NaN if none can.

    By Mehler's formula, rho is a power series in the normal correlation, with the products of the two variables'
    Hermite coefficients as its own.
    """
    dimensions = max(np.ndim(value) for value in (first.mean, first.std, second.mean, second.std))
    series = _hermite_series(first, dimensions) * _hermite_series(second, dimensions)
    return bisect(lambda r: r * polyval(r, series, tensor=False) - rho, -1.0, 1.0)


def _by_label(names: list[str], table: Any) -> tuple[list[str], Array]:
    """The variables that a correlation DataFrame covers, and its matrix in their order.

    An axis that is only numbered 0, 1, ... follows the other axis. If both are, they follow the variables.
    """
    labelled = [list(axis) for axis in table.axes if list(axis) != list(range(len(axis)))]
    if not labelled:
        return names, table
    rows, columns = labelled[0], labelled[-1]
    unknown = [label for label in dict.fromkeys(rows + columns) if label not in names]
    if unknown:
        raise InputError(f"correlation names {listed(unknown)}, but the random variables are {listed(names)}")
    if len(set(rows)) < len(rows) or sorted(rows) != sorted(columns) or table.shape[0] != table.shape[1]:
        raise InputError(
            "correlation must have one row and one column for each variable that it names, "
            f"but has the rows {listed(table.index)} and the columns {listed(table.columns)}"
        )
    return rows, np.asarray(table)[:, [columns.index(label) for label in rows]]


def _pairs(names: list[str], correlation: Any) -> dict[tuple[str, str], Array]:
    if len(axes_of(correlation)) == 2:
        names, correlation = _by_label(names, correlation)
    if isinstance(correlation, Mapping):
        for pair in correlation:
            if not isinstance(pair, tuple) or len(set(pair) & set(names)) != 2 or len(pair) != 2:
                raise InputError(f"correlation has the key {pair!r}: give a pair of two of {', '.join(names)}")
            if pair[::-1] in correlation and np.any(correlation[pair] != correlation[pair[::-1]]):
                raise InputError(f"correlation gives two values for {pair}")
        return {pair: finite(correlation=rho) for pair, rho in correlation.items()}
    matrix, n = finite(correlation=correlation), len(names)
    if matrix.shape != (n, n) or not np.allclose(matrix, matrix.T) or not np.allclose(matrix.diagonal(), 1):
        raise InputError(f"correlation must be a symmetric {n} × {n} matrix with ones on its diagonal")
    return {(names[i], names[j]): matrix[i, j] for i in range(n) for j in range(i) if matrix[i, j]}


def normal_factor(variables: Mapping[str, Distribution], correlation: Any) -> Array:
    """Cholesky factor, of shape (n, n, *batch), of the correlation matrix of the underlying normals."""
    names, solved = list(variables), {}
    for (a, b), rho in _pairs(names, correlation).items():
        if not (np.isfinite(variables[a].std).all() and np.isfinite(variables[b].std).all()):
            raise InputError(f"{a} and {b} need finite variances to have a correlation")
        solved[names.index(a), names.index(b)] = normal = normal_correlation(variables[a], variables[b], rho)
        if np.isnan(normal).any() or np.any(abs(rho) >= 1):
            raise InputError(f"the distributions of {a} and {b} cannot have a correlation of {rho}")
    batch = np.broadcast_shapes(*(np.shape(value) for value in solved.values()))
    matrix = np.tile(np.eye(len(names)), batch + (1, 1))
    for (i, j), normal in solved.items():
        matrix[..., i, j] = matrix[..., j, i] = normal
    try:
        return np.moveaxis(np.linalg.cholesky(matrix), (-2, -1), (0, 1))
    except np.linalg.LinAlgError:
        raise InputError("the correlations contradict each other: their matrix is not positive definite") from None
