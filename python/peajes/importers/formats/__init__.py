"""One reader for each format. `registry` recognises which one a file needs."""
