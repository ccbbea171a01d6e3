"""What a reader calls the things that the store names for programs."""

from phrasing import Text, as_text, say, sense

MODEL_NAMES = {
    "state-space": say("state-space"),
    "schaefer": say("Schaefer"),
    "fox": say("Fox"),
    "pella-tomlinson": say("Pella-Tomlinson"),
    "gompertz-fox": say("Gompertz-Fox"),
    "gompertz-fox-r": say("Gompertz-Fox with cyclic r"),
    "gompertz-fox-k": say("Gompertz-Fox with cyclic K"),
    "gompertz-fox-rk": say("Gompertz-Fox with cyclic r and K"),
    "schaefer-equilibrium": say("Schaefer at equilibrium"),
    "fox-equilibrium": say("Fox at equilibrium"),
    "ricker": say("Ricker"),
    "beverton-holt": say("Beverton-Holt"),
    "ricker-concentration": say("Ricker with concentration"),
}

_NAMES = MODEL_NAMES | {
    "ensemble": say("main forecast"),
    "arima110": say("ARIMA(1,1,0)"),
    "regression": say("regression"),
    "cpue": say("CPUE"),
    "catch": say("catch"),
    "effort": say("effort"),
    "sst": sense("name", "sea temperature"),
    "upwelling": sense("name", "upwelling"),
    "index": say("index"),
    "acoustic": say("acoustic"),
    "egg_production": say("egg production"),
    "larval_census": say("larval census"),
    "monthly": say("Forecast"),
    "annual": say("Assessment"),
    "closure": say("closure"),
    "current-effort": say("current effort"),
    "msy": say("maximum sustainable yield"),
    "economic-optimum": say("economic optimum"),
    "harvest-rule": say("harvest rule"),
    "limit": sense("option", "advised limit"),
    "zero": sense("option", "no catch"),
    "last-limit": sense("option", "last limit"),
    "last-catch": sense("option", "last catch"),
    "minus-20": sense("option", "20% less than last"),
    "plus-20": sense("option", "20% more than last"),
    "quota": sense("option", "quota"),
    "same-catch": sense("option", "same catch every year"),
    "rfb": sense("option", "ICES rfb"),
    "rb": sense("option", "ICES rb"),
    "chr": sense("option", "ICES chr"),
    "one-over-two": sense("option", "ICES one-over-two"),
    "hockey-stick": sense("option", "ICES hockey stick"),
    "accepted": say("accepted"),
    "doubtful": say("doubtful"),
    "not identifiable": say("not identifiable"),
}


def name_of(name: str) -> Text:
    """A name that the user chose, such as a survey's, is its own translation."""
    return _NAMES.get(name, as_text(name))
