"""The application factory."""

from dash import Dash


def create_app() -> Dash:
    return Dash("sinkevo", health_endpoint="healthz")
