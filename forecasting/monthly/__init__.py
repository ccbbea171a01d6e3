"""Monthly forecasts of CPUE, catch and effort."""
