"""Written by `tools/fit_catch_rules.py`. `catch_rules.py` says what each constant does."""

CONSTANT = -0.714
SIGNALS = {
    "by_index": (0.565, -0.706, -2.438, 0.97),
    "from_peak": (0.128, -0.475, -2.937, 0.55),
    "surprise": (1.008, -0.002, -0.3, 0.279),
    "trend": (0.088, 0.006, -0.919, 0.849),
    "response": (0.011, 0.106, -0.465, 0.653),
    "spread": (-0.006, -0.811, -1.672, 0.288),
    "pace": (-0.064, -0.106, -1.5, 1.0),
}
