"""The public page of present and planned outages."""
