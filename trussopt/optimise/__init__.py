"""The searches around the formulations' programs."""
