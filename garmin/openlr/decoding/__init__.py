"""From a reference to a location on a map, and from there to routes, tracks and waypoints."""
