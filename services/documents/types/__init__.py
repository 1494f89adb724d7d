"""One file for each type of document, named after its `DocumentType` and holding its `DEFINITION`."""
