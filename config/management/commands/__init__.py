"""Commands that serve, back up, restore, check and repair a register."""
