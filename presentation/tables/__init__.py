"""The columns, texts and tones of each table, made from typed records."""
