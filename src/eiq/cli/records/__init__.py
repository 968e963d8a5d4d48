"""The commands that load, list, export and safeguard records."""
