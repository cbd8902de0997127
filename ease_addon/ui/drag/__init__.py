"""The interactive bake: a tool turns the mouse into an easing, and the curves follow."""
