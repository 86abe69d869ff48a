"""The starter corpus, and the catalogue of public corpora."""
