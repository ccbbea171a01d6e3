"""Figures that cannot be right. They are found here, so that the store and the models name the same ones."""
