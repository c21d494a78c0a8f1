"""Running the web server and the job worker as one command."""
