"""Named easings: the built-in set, and the user's own."""
