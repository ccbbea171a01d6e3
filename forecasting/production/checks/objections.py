"""What the checklist says."""

from forecasting.results import Status
from phrasing import Text, say, template

VERDICTS: dict[Status, Text] = {
    "accepted": say("Accepted: the fit passed every check."),
    "doubtful": say("Doubtful."),
    "not identifiable": say(
        "Not identifiable: the data do not determine this model's answer, so it gives no advice."
    ),
}

# Each check's objection in a few words, to follow "because".
DOUBTS = {
    "records": say("the records have gaps or conflicts"),
    "convergence": say("the fit did not settle"),
    "starts": say("different answers fit equally well"),
    "bounds": say("an estimate reached its limit"),
    "fishing-signal": say("the data show little effect of fishing"),
    "extrapolation": say("the stock was never seen near its most productive size"),
    "precision": say("the estimates are imprecise"),
    "priors": say("the result leans on prior assumptions"),
    "residuals": say("the model misses patterns in the data"),
    "retrospective": say("the estimates may shift as years are added"),
    "hindcast": say("the model predicted recent years poorly"),
    "stand-in": say("the main model failed and a simpler one stands in"),
}

PARAMETERS = {
    "r": say("the growth rate r"),
    "K": say("the carrying capacity K"),
    "q": say("the catchability q"),
    "initial_depletion": say("the first year's biomass as a share of K"),
    "shape": say("the shape of the production curve"),
}
MSY = say("the maximum sustainable yield (t)")
B_BMSY = say("the stock's relative size (B/Bmsy)")
F_FMSY = say("the fishing pressure (F/Fmsy)")
HIGHER, LOWER = say("higher"), say("lower")

ALREADY_FAILED = say("Not run, as the fit had already failed.")

RECORDS_COMPLETE = say("The catch record is complete or nearly so, and abundance was measured recently.")
GUESSED_CATCH = template("Much of the catch record had to be interpolated: {years}.")
STALE_INDEX = template(
    "Abundance was last measured in {seen}, so the stock's state in {last} is a projection."
)
SURVEY_TOO_SMALL = template(
    "A year's catch is typically {ratio} times the survey '{name}'; check that it is the "
    "whole stock, in tonnes."
)
CATCH_EMPTIES_STOCK = template(
    "By this fit the catch of {year} took nearly the whole stock, or more; check that figure."
)

CONVERGED = say("The fit converged.")
NOT_CONVERGED = say("The fit did not converge.")

NO_RIVAL = say("No other starting point led to a different answer that fits as well.")
STARTS_AGREE = say("Independent starts reached the same answer.")
STARTS_DISAGREE = template(
    "Different starts fit about equally well with a maximum sustainable yield from {low} to {high} t."
)

OFF_BOUNDS = say("No estimate is at a limit.")
AT_BOUNDS = template("The fit ran away to the limit allowed for {names}.")

SIZE_IS_SURVEYED = say("Not needed: a survey measures the stock's size.")
STRONG_SIGNAL = say("Abundance clearly responds to the catches.")
WEAK_SIGNAL = say(
    "The evidence that abundance responds to the catches is weak, so the stock's size is uncertain."
)
NO_SIGNAL = say(
    "A stock too large for the catches to dent fits about as well, so the data do not limit its size K."
)

PEAK_IN_VIEW = say("The record includes years when the stock was near or above its most productive size.")
PEAK_OUT_OF_VIEW = template(
    "By this fit the stock never passed {percent}% of its most productive size, so its "
    "maximum yield is a guess far beyond the data."
)

NARROW = say("The intervals are narrow enough to use.")
WIDE = template("The data put {name} anywhere from {low} to {high}.")
UNBOUNDED = template("The data set no upper limit to {name}.")
EXACT_DYNAMICS = say(
    "This model allows for no good or bad years. If the stock has them, its intervals are too narrow."
)

NO_PRIORS = say("This model uses no priors.")
DATA_DRIVEN = say("The data, more than the priors, determine the maximum sustainable yield.")
PRIOR_DRIVEN = template(
    "The maximum sustainable yield rests largely on the priors: its interval is still "
    "{percent}% as wide as before the data."
)
PRIOR_CONFLICT = template("The data put {name} at {value}, outside its prior range; review that prior.")

RESIDUALS_UNTESTED = say("The errors are too few or too small to test.")
RESIDUALS_RANDOM = say("The model's errors look random.")
RESIDUAL_FAULTS = {
    "correlation": template("The model runs above or below the series '{name}' for years at a time."),
    "bias": template("The model is off the series '{name}' on average."),
    "normality": template("The errors in the series '{name}' are lopsided or include outliers."),
}

TOO_SHORT_TO_PEEL = say("The record is too short to test whether the estimates hold as years are added.")
STABLE = template("The estimates hold when up to {count} recent years are left out.")
REVISED = template(
    "Fits without the last 1 to {count} years put {name} {percent}% {side} on average (Mohn's rho)."
)

TOO_FEW_HINDCASTS = say("There are too few recent values to test predictions.")
HINDCAST = template(
    "Predicting a year ahead, the model's error was {ratio} times that of assuming no change."
)
