"""Months, seasons and closures, which the store and the models must count and decide alike."""
