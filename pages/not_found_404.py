"""What an unknown address shows. Dash finds this page by its module's name."""

from dash import dcc, get_relative_path, html, register_page


def layout(**_: str) -> html.Div:
    return html.Div(
        [html.H1("There is no such page."), dcc.Link("Go to Explore", href=get_relative_path("/"))], className="page"
    )


register_page(__name__, path="/not-found", title="Seasonlens", layout=layout)
