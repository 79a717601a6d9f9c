"""Lessons: their model, file format and markup, the built-in ones, and students' hand-ins."""
