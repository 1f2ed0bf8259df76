"""The protocols that Garmin's specification leaves out: the screen, custom icons, maps and the unit id."""
