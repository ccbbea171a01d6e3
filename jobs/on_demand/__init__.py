"""Questions that are answered from the store and leave nothing in it."""
