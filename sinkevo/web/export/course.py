"""The index of a folder of exported lessons: the main path, the side trips, and the rest."""

from dash import html

from sinkevo.lessons import lesson_text, library, path
from sinkevo.web.export import frame, scripts
from sinkevo.web.parts import attrs

_TITLE = "Why live where deaths exceed births?"


def index() -> str:
    main = [
        _card(stop.name, stop.title, stop.question, f"{number} · {path.MINUTES[stop.name]} minutes")
        for number, stop in enumerate(path.main(), start=1)
    ]
    trips = [_card(stop.name, stop.title, stop.question) for stop in path.side_trips()]
    names = (*library.TOURS, *library.EXAMPLES)
    tours = {name: library.built_in(name) for name in names if name != path.END}
    rest = [
        _card(name, lesson_text.plain(tour.title), lesson_text.plain(tour.introduction))
        for name, tour in tours.items()
    ]
    first = f"{path.main()[0].name}.html"
    content = [
        html.H1(_TITLE),
        html.P(
            "Each lesson shows a picture, asks for your prediction, and then shows what happens. "
            "Your answers stay in this browser until you hand them in.",
            className="lead",
        ),
        html.A("Start the path", id="onward", href=first, className="button primary"),
        html.H2("The main path"),
        html.Div(main, id="path", className="cards"),
        html.H2("Side trips"),
        html.Div(trips, className="cards"),
        html.H2("For a class"),
        html.Div(rest, className="cards"),
    ]
    page = [
        html.Main(content, className="article"),
        html.Footer(frame.licences(), className="footer"),
    ]
    body = frame.as_html(html.Div(page, className="site course"))
    script = scripts.joined(frame.ASSETS / "js", "export/course.js")
    return f"{frame.head(_TITLE)}{body}\n<script>{script}</script>\n"


def _card(name: str, title: str, about: str, place: str = "") -> html.A:
    done = html.Span("✓ Done", className="done", hidden=True)
    return html.A(
        [html.P([place, done], className="eyebrow"), html.Strong(title), html.P(about)],
        href=f"{name}.html",
        className="card page-card",
        **attrs(data_lesson=name, data_title=title),
    )
