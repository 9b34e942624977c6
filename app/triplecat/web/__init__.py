"""HTTP: parse the request, call the catalogue, render the answer."""
