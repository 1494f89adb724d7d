"""The dispatcher's desk: callers, the network, plans, and the shift."""
