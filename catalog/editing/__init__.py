"""Operations that change one or more records as a cataloguer would. All save through the write path."""
