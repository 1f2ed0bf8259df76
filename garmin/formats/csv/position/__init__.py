"""Where the rows of a table are: the columns and notations that give a position, and its coordinate system."""
