"""Surplus-production models and the checks that decide whether to trust them."""
