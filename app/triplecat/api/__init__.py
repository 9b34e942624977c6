"""One set of operations, on a folder or over HTTP, and the public `Catalogue` over it."""
