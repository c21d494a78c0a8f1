"""What wraps Django in a web process: taking turns, and whole bodies and downloads."""
