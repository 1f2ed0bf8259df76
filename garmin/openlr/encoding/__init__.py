"""From routes, tracks and waypoints to locations on a map, and from there to references."""
