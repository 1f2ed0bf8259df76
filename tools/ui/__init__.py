"""The server behind `garmin ui`. The page itself is in static/. Both use only the library's public names."""
