"""The road map: its roads, its files, and the shortest paths on it."""
