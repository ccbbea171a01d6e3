"""Advice within the season: how much is left, the limit, and the day on which it will be reached."""
