"""JSON in and out: parsing it within limits, salvaging it, and making the model from its values."""
