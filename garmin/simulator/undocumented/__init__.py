"""The unit's side of the protocols that Garmin's specification leaves out."""
