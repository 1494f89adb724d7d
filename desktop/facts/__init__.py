"""The table and form of plain facts, which several screens show."""
