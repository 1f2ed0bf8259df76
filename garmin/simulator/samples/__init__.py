"""The invented data that a simulated unit starts with."""
