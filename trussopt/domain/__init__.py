"""The domain layer: what a truss problem is, from its keys to its structure and its result."""
