"""Modules by name, by file and by source."""
