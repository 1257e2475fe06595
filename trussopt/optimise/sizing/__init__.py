"""The lightest areas for a given truss, within elastic limits."""
