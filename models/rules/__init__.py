"""The law as frozen records and pure functions: no Qt, SQL, files or clock."""
