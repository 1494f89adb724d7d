"""Labels, formats, explanations and table columns, for the window, the commands and the reports."""
