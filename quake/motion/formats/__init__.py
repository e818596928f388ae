"""One reader for each format of record. Each turns a file's content into `Channel`s."""
