"""Written by `tools/fit_catch_rules.py`. `catch_rules.py` says what each constant does."""

CONSTANT = -0.264
TRIGGER = 0.907
STEEPNESS = 0.518
QUICKENING = 0.173
SIGNALS = {
    "surprise": (0.828, 0.009, -0.357, 0.38),
    "trend": (0.694, 0.036, -0.747, 0.936),
    "highest_rate": (0.571, 0.352, 0.072, 0.758),
    "first_rate": (-0.323, 0.123, -0.54, 0.575),
    "response": (-0.284, 0.087, -0.401, 0.571),
    "earlier_catch": (-0.243, 0.055, -0.33, 0.721),
    "spread": (-0.269, -0.79, -1.681, 0.206),
    "years": (0.294, 3.248, 2.303, 3.951),
    "pace": (-0.039, -0.106, -1.5, 1.0),
}
