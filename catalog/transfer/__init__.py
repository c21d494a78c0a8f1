"""Import and export, for the command line and for pages alike."""
