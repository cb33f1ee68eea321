"""Find the fairest chances, by column generation."""
