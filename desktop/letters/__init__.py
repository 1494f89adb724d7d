"""Pisma: previewing, issuing and sending documents."""
