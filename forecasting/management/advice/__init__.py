"""One limit, one status and one table of options for each stock."""
