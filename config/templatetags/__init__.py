"""Template tags that show the state of the installation."""
