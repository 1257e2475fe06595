"""The programs that size a given truss within elastic limits."""
