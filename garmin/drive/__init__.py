"""Units that appear as a drive, and keep their data in GPX, FIT and TCX files. Internal: `Device` is their face."""
