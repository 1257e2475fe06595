"""A result as lines and tables of text."""
