"""The exports of reference managers: RIS, BibTeX and Zotero RDF."""
