"""Find the best truss among the candidates: member adding, the certificate and the final truss."""
