"""Count panels to the last digit, by a table or by enumeration."""
