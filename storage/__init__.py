"""The store and the readers of users' files. Nothing here knows a model."""
