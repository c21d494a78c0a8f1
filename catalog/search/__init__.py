"""Reading the register: queries, look-ups and links."""
