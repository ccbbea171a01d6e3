"""Written by `tools/fit_catch_rules.py`. `catch_rules.py` says what each constant does."""

CONSTANT = -0.712
SIGNALS = {
    "by_index": (0.866, -0.245, -1.087, 1.061),
    "from_peak": (0.137, -0.475, -2.937, 0.55),
    "surprise": (1.04, -0.002, -0.3, 0.279),
    "trend": (0.148, 0.006, -0.919, 0.849),
    "response": (-0.053, 0.106, -0.465, 0.653),
    "spread": (-0.024, -0.811, -1.672, 0.288),
    "pace": (-0.074, -0.106, -1.5, 1.0),
}
