"""Messages about plans, records, lotteries, replacements and their verification."""
