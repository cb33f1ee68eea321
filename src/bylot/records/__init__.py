"""What follows from a draw: filling the seats that fall vacant."""
