"""A customer's account: its statement, and the decisions that it waits for."""
