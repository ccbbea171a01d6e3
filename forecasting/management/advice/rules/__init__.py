"""Catch rules that follow an index of abundance: our own, and those of ICES."""
