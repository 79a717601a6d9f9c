"""A lesson as one HTML file that needs no server. assets/js/export/ plays it."""
