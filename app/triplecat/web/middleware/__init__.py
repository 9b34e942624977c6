"""What happens around every request: limits, logs, metrics and redirects."""
