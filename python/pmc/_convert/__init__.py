"""What native/python asks while it reads and builds values."""
