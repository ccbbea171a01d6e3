"""Simulated paths of the coming months, to which closures, quotas and totals are applied."""
