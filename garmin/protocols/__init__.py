"""The application protocols, each written once and without I/O, and what is known of each model. Internal."""
