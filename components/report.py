"""A report as one HTML file that needs nothing else."""

from collections.abc import Mapping, Sequence

from jinja2 import Environment
from markupsafe import Markup
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from ..models.analyses.diagnostics.diagnosis import Diagnosis
from ..models.storage.export import settings
from ..models.wording import amount
from .figures.theme import FONT, Figure

_TEMPLATE = Environment(autoescape=True).from_string("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Seasonal adjustment of {{ name }}</title>
<link rel="icon" href="data:,">
<style>
  body { font: 15px/1.5 {{ font }}; color: #1d2530; max-width: 680px; margin: 2rem auto; padding: 0 1rem; }
  h1 { font-size: 1.5rem; overflow-wrap: anywhere; }
  h2 { font-size: 1.1rem; margin: 1.6rem 0 .3rem; break-after: avoid; }
  section { break-inside: avoid; }
  .chart { height: 270px; }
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
<h1>Seasonal adjustment of {{ name }}</h1>
<p class="aside">{{ span }}. Made with Seasonlens.</p>
<p><strong>{{ finding }}</strong></p>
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


def report(diagnosis: Diagnosis, finding: str, notes: Sequence[str], charts: Mapping[tuple[str, str], Figure]) -> str:
    """`charts` are keyed by their title and how to read them."""
    series = diagnosis.adjustment.series
    about = settings(diagnosis.adjustment)
    return _TEMPLATE.render(
        name=series.name,
        span=f"{len(series)} {series.unit}s, {series.spoken(0)} to {series.spoken(len(series) - 1)}",
        finding=finding,
        notes=notes,
        # Plotly's encoder escapes "<" and "/", so no label can close the script element.
        charts=[(*words, Markup(to_json_plotly(figure))) for words, figure in charts.items()],
        verdicts=diagnosis.verdicts,
        settings={key: value if isinstance(value, str) else amount(value) for key, value in about.items()},
        font=Markup(FONT),
        plotly=Markup(get_plotlyjs()),
    )
