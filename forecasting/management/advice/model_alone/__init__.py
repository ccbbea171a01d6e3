"""What the advising model alone would say, by effort. It is stored for the annex and sets no limit."""
