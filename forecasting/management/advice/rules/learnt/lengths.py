"""Written by `tools/fit_catch_rules.py`. `catch_rules.py` says what each constant does."""

CONSTANT = -0.590
SIGNALS = {
    "ratio": (0.157, -0.693, -2.832, 0.0),
    "change": (0.336, 0.032, -1.887, 1.201),
    "surprise": (0.123, 0.009, -0.488, 0.426),
    "recent_catch": (-0.3, -0.48, -2.579, 0.551),
    "last_catch": (-0.173, -0.521, -2.719, 0.58),
    "first_catch": (0.279, 0.041, -1.09, 0.842),
    "pace": (-0.36, -0.106, -1.5, 1.0),
}
