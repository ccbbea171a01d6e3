"""The sentences, figures, tables and charts that subjects are put together from."""
