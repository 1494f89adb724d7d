"""Recording facts: points, outages, cases and readings."""
