"""What a truss needs before it is built: bracing, and sections that can be bought."""
