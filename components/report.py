"""A report as one HTML file that needs nothing else."""

from collections.abc import Mapping

from jinja2 import Environment
from markupsafe import Markup
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from ..models.analyses.diagnostics.diagnosis import Diagnosis
from ..models.storage.export import settings
from ..models.wording import amount, counted
from .figures.patterns import pattern_charts
from .figures.release import latest_figure
from .figures.theme import FONT, Figure

_TEMPLATE = Environment(autoescape=True).from_string("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ caption.name }}, seasonally adjusted</title>
<link rel="icon" href="data:,">
<style>
  body { font: 15px/1.5 {{ font }}; color: #1d2530; max-width: 680px; margin: 2rem auto; padding: 0 1rem; }
  h1 { font-size: 1.5rem; overflow-wrap: anywhere; }
  h2 { font-size: 1.1rem; margin: 1.6rem 0 .3rem; break-after: avoid; }
  section { break-inside: avoid; }
  .chart { height: 270px; }
  .latest { font-size: 1.05rem; margin: .5rem 0; }
  .latest:first-of-type { font-weight: 600; }
  .warning { color: #8c1d18; font-weight: 600; }
  #latest-chart { height: 400px; }
  .aside { color: #5b6675; margin: 0; font-size: .9rem; }
  table { border-collapse: collapse; width: 100%; }
  th, td { text-align: left; vertical-align: top; padding: .25rem .6rem .25rem 0; border-bottom: 1px solid #e9ecf1; }
  td:last-child { overflow-wrap: anywhere; }
  .figure { min-width: 15em; color: #5b6675; }
  @page { margin: 14mm; }
  @media print { body { margin: 0 auto; padding: 0; } }
</style>
<script>{{ plotly }}</script>
<script>const config = {displayModeBar: false, responsive: true};</script>
</head>
<body>
<main>
<h1>{{ caption.name }}, seasonally adjusted</h1>
<section>
{% for sentence in latest %}<p class="latest">{{ sentence }}</p>{% endfor %}
{% if is_faulty %}<p class="warning">Checks fail, so these figures may be wrong. See below.</p>{% endif %}
<div id="latest-chart"></div>
<script>Plotly.newPlot("latest-chart", {...{{ latest_chart }}, config});</script>
<p class="aside">{{ span }}; {{ caption.units }}. Source: {{ caption.source }} Adjusted with Seasonlens.</p>
</section>
<h2>How far it can be trusted</h2>
<p>{{ trust }}</p>
<p>{{ finding }}</p>
{% if notes %}<ul>{% for note in notes %}<li>{{ note }}</li>{% endfor %}</ul>{% endif %}
{% for title, explanation, figure in charts %}
<section>
<h2>{{ title }}</h2>
<p class="aside">{{ explanation }}</p>
<div class="chart" id="chart-{{ loop.index }}"></div>
<script>Plotly.newPlot("chart-{{ loop.index }}", {...{{ figure }}, config});</script>
</section>
{% endfor %}
<section>
<h2>Verdicts</h2>
<table>
{% for verdict in verdicts %}
<tr><th scope="row">{{ "Passed" if verdict.passed else "Failed" if verdict.is_fault else "Doubt" }}</th>
<td>{{ verdict.finding }} {{ verdict.advice }}</td><td class="figure">{{ verdict.figure }}</td></tr>
{% endfor %}
</table>
</section>
<section>
<h2>Settings and estimates</h2>
<table>
{% for key, value in settings.items() %}<tr><th scope="row">{{ key }}</th><td>{{ value }}</td></tr>{% endfor %}
</table>
</section>
</main>
</body>
</html>
""")


def report(
    diagnosis: Diagnosis, caption: Mapping[str, str], finding: str, charts: Mapping[tuple[str, str], Figure]
) -> str:
    """The latest movement, and then its defence. `charts` are keyed by their title and how to read them."""
    adjustment = diagnosis.adjustment
    series = adjustment.series
    patterns = {(each.title, each.how_to_read): each.figure for each in pattern_charts(adjustment)}
    first, *others = charts.items()
    return _TEMPLATE.render(
        caption=caption,
        span=f"{counted(len(series), series.unit)}, {series.spoken(0)} to {series.spoken(len(series) - 1)}",
        latest=adjustment.latest.sentences,
        latest_chart=_as_script(latest_figure(adjustment.latest)),
        is_faulty=bool(diagnosis.faults),
        trust=diagnosis.finding,
        finding=finding,
        notes=adjustment.notes,
        charts=[(*words, _as_script(figure)) for words, figure in (first, *patterns.items(), *others)],
        verdicts=diagnosis.verdicts,
        settings={key: each if isinstance(each, str) else amount(each) for key, each in settings(adjustment).items()},
        font=Markup(FONT),
        plotly=Markup(get_plotlyjs()),
    )


def _as_script(figure: Figure) -> Markup:
    """Plotly's encoder escapes "<" and "/", so no label can close the script element."""
    return Markup(to_json_plotly(figure))
