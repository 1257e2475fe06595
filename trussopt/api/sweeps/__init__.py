"""Studies of many designs."""
