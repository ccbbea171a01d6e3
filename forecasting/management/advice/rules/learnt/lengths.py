"""Written by `tools/fit_catch_rules.py`. `catch_rules.py` says what each constant does."""

CONSTANT = -0.790
SIGNALS = {
    "ratio": (0.01, -0.695, -2.841, 0.0),
    "change": (0.545, 0.03, -1.908, 1.201),
    "surprise": (0.115, 0.008, -0.49, 0.426),
    "recent_catch": (-0.314, -0.476, -2.579, 0.552),
    "last_catch": (-0.184, -0.517, -2.719, 0.582),
    "first_catch": (0.265, 0.041, -1.09, 0.842),
    "pace": (-0.322, -0.106, -1.5, 1.0),
}
