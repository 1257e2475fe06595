"""A problem laid out on nodes: candidate bars, their properties, supports and scenarios."""
