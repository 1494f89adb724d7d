"""One cell as a number, a time or a field's value."""
