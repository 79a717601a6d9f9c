"""Private. The Dash application: page shell, controls and routes."""
