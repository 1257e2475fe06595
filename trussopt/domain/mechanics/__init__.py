"""The mechanics of a pin-jointed truss: supports, loads, statics and stability."""
