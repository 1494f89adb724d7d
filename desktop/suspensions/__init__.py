"""Suspending and resuming supply."""
