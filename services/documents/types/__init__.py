"""One file for each type of document, but for grants and corrections, which `granting` drafts."""
