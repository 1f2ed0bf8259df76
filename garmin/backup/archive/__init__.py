"""What a backup is, in memory and as a zip file: version 1 holds a unit's records, and version 2 a drive's files."""
