"""Where a stock stands: by a model that passed its checks, or borrowed from assessed stocks."""
