"""The model of a problem: its keys, its files and its checks."""
