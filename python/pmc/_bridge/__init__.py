"""The Python half of the bridge."""
