"""The network's switches, and the outages that follow from operating them."""
