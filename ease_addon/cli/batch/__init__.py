"""Recipes: reading them, turning them into jobs, and running those. Nothing here needs bpy."""
