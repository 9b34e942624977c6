"""What curators do: accounts, forms, media, history and SPARQL Update."""
