"""From a fitted stock to advice: optimal effort, viability and harvest options."""
