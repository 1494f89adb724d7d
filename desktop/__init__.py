"""The Qt window. It reaches the register only through services, and never on the UI thread."""
