"""Messages about a whole request, in either shell."""
