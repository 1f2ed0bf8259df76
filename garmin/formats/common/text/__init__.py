"""Plain text: its encoding, and logs that are written line by line."""
