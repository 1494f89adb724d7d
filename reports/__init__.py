"""Plain records to PDF, XLSX, CSV, HTML and e-mail. Documents are always Polish, and users' text stays text."""
