"""What an unknown address shows. Dash finds this page by its module's name."""

from dash import dcc, get_relative_path, html, register_page

from .common.page import Page

_PAGE = Page("not-found", has_series=False)


def layout(**_: str) -> html.Div:
    return _PAGE.layout(html.H1("There is no such page."), dcc.Link("Go to Explore", href=get_relative_path("/")))


register_page(__name__, path="/not-found", title="Seasonlens", layout=layout)
