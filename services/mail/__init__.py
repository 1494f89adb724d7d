"""E-mail: the operator's server, the outbox, and sending."""
