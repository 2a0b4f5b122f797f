"""From a model to closed outlines with their supports."""
