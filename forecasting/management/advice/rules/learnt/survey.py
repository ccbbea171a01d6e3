"""Written by `tools/fit_catch_rules.py`."""

CONSTANT = -0.3
SIGNALS = {}
