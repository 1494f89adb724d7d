"""Opening, backing up and restoring a register, and its server and users."""
