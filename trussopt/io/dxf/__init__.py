"""DXF drawings, as a domain or as a truss."""
