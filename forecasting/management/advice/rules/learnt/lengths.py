"""Written by `tools/fit_catch_rules.py`. `catch_rules.py` says what each constant does."""

CONSTANT = -0.578
SIGNALS = {
    "ratio": (0.131, -0.686, -2.786, 0.0),
    "change": (0.296, 0.039, -1.788, 1.201),
    "surprise": (0.169, 0.01, -0.482, 0.426),
    "recent_catch": (-0.332, -0.486, -2.562, 0.52),
    "last_catch": (-0.18, -0.527, -2.705, 0.538),
    "first_catch": (0.334, 0.043, -1.09, 0.842),
    "pace": (-0.404, -0.106, -1.5, 1.0),
}
