"""The formats that are read through GPSBabel: `program` runs it, and each other module mends what it would misread."""
