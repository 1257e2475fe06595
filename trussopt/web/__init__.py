"""`trussopt ui`: a local page over the public API."""
