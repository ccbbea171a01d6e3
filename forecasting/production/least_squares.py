"""Many small bounded least-squares problems, solved side by side.

SciPy solves one at a time, and a stock's trajectory is a Python loop over years that costs nearly as much
for one set of parameters as for a thousand. Starts and bootstrap replicates therefore share the loop.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from forecasting.production.dynamics import Array
from forecasting.production.fit import AS_GOOD

# (parameters by column, the problem that each column belongs to) -> residuals by column
Residuals = Callable[[Array, NDArray[np.intp]], Array]
# The same arguments -> (observation, term, column). The first term is the residual, and the others are its
# derivatives with respect to each parameter.
Linearised = Callable[[Array, NDArray[np.intp]], Array]

_MOST_STEPS = 200
# Near the square root of the machine's precision, for parameters of order one.
_DIFFERENCE = 1e-7
# A search stops when a step gains less than this share of the sum of squares. The first fixes an estimate's
# fourth figure; the second leaves it within about 1% of a standard error, which is enough for a refit.
FINE, COARSE = 1e-10, 1e-6
# With this much damping the step is a sliver of the gradient; if even that fails, there is no way down.
_MOST_DAMPING = 1e8
# No index is better than about 5%. Without this a short one could be fitted exactly and silence the others.
LEAST_SD = 0.05


@dataclass(frozen=True)
class Solutions:
    parameters: Array
    squares: Array
    converged: NDArray[np.bool_]

    @property
    def best(self) -> Array:
        """The parameters of the best solution, as a column."""
        return self.parameters[:, [self.squares.argmin()]]

    def rivals(self, deviance: Array) -> Array:
        """The parameters of every search that ended about as well as the best."""
        return self.parameters[:, (deviance <= deviance.min() + AS_GOOD) & self.converged]

    def settled(self, deviance: Array) -> bool:
        """Whether some search that reached the best fit converged there."""
        return bool(self.converged[deviance <= deviance.min() + 1e-3].any())


def solve(
    linearised: Linearised, starts: Array, lower: Array, upper: Array, least_gain: float = FINE
) -> Solutions:
    """Levenberg-Marquardt from each column of `starts`. Parameters should be of order one, as logs are."""
    parameters = np.clip(starts.T, lower, upper)
    active = np.arange(len(parameters))
    products = _products(linearised(parameters.T, active))
    damping = np.full(len(active), 1e-2)
    converged = np.zeros(len(active), dtype=bool)
    for _ in range(_MOST_STEPS):
        here, sums, damped = parameters[active], products[active], damping[active]
        squares, gradient, curvature = sums[:, 0, 0], sums[:, 0, 1:], sums[:, 1:, 1:]
        # A parameter that is pressed against its bound stays there while the others move.
        free = np.where(gradient > 0, here > lower, here < upper)
        trial = np.minimum(np.maximum(here + _step(gradient, curvature, damped, free), lower), upper)
        trial_sums = _products(linearised(np.ascontiguousarray(trial.T), active))
        gain, move = squares - trial_sums[:, 0, 0], trial - here
        promised = -np.vecdot(move, 2 * gradient + np.vecdot(curvature, move[:, None]))

        better = gain > 0
        moved = active[better]
        parameters[moved], products[moved] = trial[better], trial_sums[better]
        # Trust the linear model more where it kept its promise, and less where it did not.
        trust = np.where(gain < promised / 4, 3, np.where(gain > promised * 0.75, 0.2, 1))
        damping[active] = damped = damped * np.where(better, trust, 8)

        flat = np.maximum(np.abs(gain), np.abs(promised)) <= least_gain * squares
        converged[active] = done = flat | (damped > _MOST_DAMPING)
        active = active[~done]
        if not len(active):
            break
    return Solutions(parameters.T, products[:, 0, 0], converged)


def by_differences(residuals: Residuals) -> Linearised:
    """For residuals with no derivatives of their own. Every parameter is nudged in the same call."""

    def linearised(parameters: Array, problems: NDArray[np.intp]) -> Array:
        size, count = parameters.shape
        nudged = parameters[:, None, :] + _DIFFERENCE * np.eye(size, size + 1, 1)[:, :, None]
        values = residuals(nudged.reshape(size, -1), np.concatenate([problems] * (size + 1)))
        terms = values.reshape(-1, size + 1, count)
        terms[:, 1:] = (terms[:, 1:] - terms[:, :1]) / _DIFFERENCE
        return terms

    return linearised


def balanced(series: list[Array], counts: Array) -> Array:
    """Stack the residuals of several series so that least squares gives each series its own variance.

    Each is laid out as in `Linearised`, and `counts` has its number of values by column. The likelihood
    depends on the geometric mean of the variances, and the squares of the result sum to N times that.
    """
    floored = []
    for errors, count in zip(series, counts, strict=True):
        floored.append(np.concatenate([errors, np.zeros_like(errors[:1])]))
        floored[-1][-1, 0] = LEAST_SD * np.sqrt(count)
    if len(floored) == 1:
        return floored[0]
    # By series, the log of its standard deviation and that log's derivatives.
    log_sds = np.array([(errors * errors[:, :1]).sum(axis=0) for errors in floored])
    log_sds[:, 1:] /= log_sds[:, :1]
    log_sds[:, 0] = np.log(log_sds[:, 0] / counts) / 2
    log_weights = (counts[:, None] * log_sds).sum(axis=0) / counts.sum(axis=0) - log_sds
    for errors, log_weight in zip(floored, log_weights, strict=True):
        errors[:, 1:] += errors[:, :1] * log_weight[1:]
        errors *= np.exp(log_weight[0])
    return np.concatenate(floored)


def _products(terms: Array) -> Array:
    """By problem, the sums of the terms' products: the squares, half their gradient, and their curvature."""
    rows = np.ascontiguousarray(terms.T)
    return rows @ rows.mT.copy()


def _step(gradient: Array, curvature: Array, damping: Array, free: NDArray[np.bool_]) -> Array:
    system = curvature * (free[:, :, None] & free[:, None, :])
    diagonal = np.einsum("pkk->pk", system)
    # The second term keeps the system solvable however steep the surface is.
    diagonal += (damping + 1e-13 * diagonal.sum(axis=1))[:, None]
    return np.asarray(-np.linalg.solve(system, (gradient * free)[:, :, None])[:, :, 0], dtype=float)
