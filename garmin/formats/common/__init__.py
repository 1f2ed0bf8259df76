"""What the formats share: safe input, counted losses, and the spelling of values. Internal."""
