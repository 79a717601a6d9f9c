"""Typed models with noise: many runs side by side, and averages over them with their errors."""
