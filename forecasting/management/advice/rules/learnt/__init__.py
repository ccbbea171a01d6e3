"""The constants of the catch rules, as `tools/fit_catch_rules.py` writes them."""
