"""A unit's records, and the way from them to the model and back."""
