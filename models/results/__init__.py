"""The typed records that queries and use cases give. They hold no label, column or colour."""
