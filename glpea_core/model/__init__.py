"""The planning model: a plant, its plans and their three objectives."""
