"""From an optimal layout to one with far fewer bars, by moving its joints."""
