"""Files as sheets of cells, whatever their format."""
