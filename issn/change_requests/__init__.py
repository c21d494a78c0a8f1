"""Changes that anyone reports, and that the centre accepts as a prepared edit or declines."""
