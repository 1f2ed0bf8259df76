"""Who a unit is, what it speaks and how much it holds."""
