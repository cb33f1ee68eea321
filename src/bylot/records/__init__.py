"""What the public can check: plans, records, lotteries, replacements and their verification."""
