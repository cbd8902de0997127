"""Showing an easing before it is baked: the panel's picture, and the ghost over the curves."""
