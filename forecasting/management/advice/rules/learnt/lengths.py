"""Written by `tools/fit_catch_rules.py`. `catch_rules.py` says what each constant does."""

CONSTANT = -0.686
SIGNALS = {
    "shortfall": (-0.177, -0.154, -1.732, 0.0),
    "room": (0.123, 0.407, 0.0, 0.916),
    "change": (0.561, 0.061, -1.851, 1.26),
    "surprise": (1.796, 0.012, -0.487, 0.43),
    "recent_catch": (-0.636, -0.555, -2.493, 0.553),
    "last_catch": (-0.164, -0.6, -2.657, 0.581),
    "first_catch": (0.278, 0.048, -1.098, 0.856),
    "top_catch": (-0.242, 0.796, 0.302, 1.735),
    "years": (0.344, 2.708, 1.099, 3.638),
    "pace": (-0.35, -0.106, -1.5, 1.0),
}
