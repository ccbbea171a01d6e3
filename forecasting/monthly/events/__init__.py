"""Warm and cold events: whether one is under way, and what the earlier ones brought to this fishery."""
