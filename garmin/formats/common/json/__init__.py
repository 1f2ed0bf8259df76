"""JSON in and out. `safe_json` goes between text and plain values; `plain` and `lenient` make the model from those."""
