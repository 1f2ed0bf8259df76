"""Archives in their folder: where a new one goes, which old ones may go, and which one is meant."""
