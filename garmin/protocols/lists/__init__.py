"""Moving lists of records from and to a unit, and making sure that they arrived whole."""
