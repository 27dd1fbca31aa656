"""Tables, by way of Arrow's C interface. ts/arrow/description.ts describes the form in which they cross."""
