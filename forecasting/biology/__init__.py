"""Recruitment, growth, mortality, size limits and egg production."""
