"""Many small bounded least-squares problems, solved side by side.

SciPy solves one at a time, and a stock's trajectory is a Python loop over years that costs nearly as much
for one set of parameters as for a thousand. Starts and bootstrap replicates therefore share the loop.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from forecasting.production.dynamics import Array

# (parameters by column, the problem that each column belongs to) -> residuals by column
Residuals = Callable[[Array, NDArray[np.intp]], Array]

_MOST_STEPS = 200
# Near the square root of the machine's precision, for parameters of order one.
_DIFFERENCE = 1e-7
# A search stops when a step gains less than this share of the sum of squares. The first fixes an estimate's
# fourth figure; the second leaves it within about 1% of a standard error, which is enough for a refit.
FINE, COARSE = 1e-10, 1e-6
# With this much damping the step is a sliver of the gradient; if even that fails, there is no way down.
_MOST_DAMPING = 1e8


@dataclass(frozen=True)
class Solutions:
    parameters: Array
    squares: Array
    converged: NDArray[np.bool_]


def solve(
    residuals: Residuals, starts: Array, lower: Array, upper: Array, least_gain: float = FINE
) -> Solutions:
    """Levenberg-Marquardt from each column of `starts`. Parameters should be of order one, as logs are."""
    low, high = lower[:, None], upper[:, None]
    parameters = np.clip(starts, low, high)
    active = np.arange(starts.shape[1])
    errors, jacobian = _linearise(residuals, parameters, active)
    squares = (errors**2).sum(axis=1)
    damping = np.full(len(active), 1e-2)
    converged = np.zeros(len(active), dtype=bool)
    for _ in range(_MOST_STEPS):
        here = parameters[:, active]
        step = _step(errors[active], jacobian[active], damping[active], (here <= low).T, (here >= high).T)
        trial = np.clip(here + step.T, low, high)
        trial_errors, trial_jacobian = _linearise(residuals, trial, active)
        gain = squares[active] - (trial_errors**2).sum(axis=1)
        linear = errors[active] + np.einsum("pok,kp->po", jacobian[active], trial - here)
        promised = squares[active] - (linear**2).sum(axis=1)

        better = gain > 0
        moved = active[better]
        parameters[:, moved] = trial[:, better]
        errors[moved], jacobian[moved] = trial_errors[better], trial_jacobian[better]
        squares[moved] -= gain[better]
        # Trust the linear model more where it kept its promise, and less where it did not.
        damping[active] *= np.select([~better, gain < promised / 4, gain > promised * 3 / 4], [8, 3, 0.2], 1)

        flat = np.maximum(np.abs(gain), np.abs(promised)) <= least_gain * squares[active]
        converged[active] = flat | (damping[active] > _MOST_DAMPING)
        active = active[~converged[active]]
        if not len(active):
            break
    return Solutions(parameters, squares, converged)


def _linearise(residuals: Residuals, parameters: Array, problems: NDArray[np.intp]) -> tuple[Array, Array]:
    """Residuals (problem, observation) and their Jacobian (problem, observation, parameter), in one call."""
    size, count = parameters.shape
    nudges = np.hstack([np.zeros((size, 1)), _DIFFERENCE * np.eye(size)])
    nudged = (parameters[:, None, :] + nudges[:, :, None]).reshape(size, -1)
    values = residuals(nudged, np.tile(problems, size + 1)).reshape(-1, size + 1, count).transpose(2, 0, 1)
    return values[:, :, 0].copy(), (values[:, :, 1:] - values[:, :, :1]) / _DIFFERENCE


def _step(
    errors: Array, jacobian: Array, damping: Array, at_low: NDArray[np.bool_], at_high: NDArray[np.bool_]
) -> Array:
    gradient = np.einsum("pok,po->pk", jacobian, errors)
    # A parameter that is pressed against its bound stays there while the others move.
    free = ~((at_low & (gradient > 0)) | (at_high & (gradient < 0)))
    jacobian = jacobian * free[:, None, :]
    curvature = jacobian.transpose(0, 2, 1) @ jacobian
    # The second term keeps the system solvable however steep the surface is.
    ridge = damping + 1e-13 * np.trace(curvature, axis1=1, axis2=2)
    curvature += ridge[:, None, None] * np.eye(gradient.shape[1])
    return np.asarray(-np.linalg.solve(curvature, (gradient * free)[:, :, None])[:, :, 0], dtype=float)
