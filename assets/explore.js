/* Explore's client-side callbacks: the dates in view and the axes that fit them, and clicks on the chart. */

window.seasonlens = window.seasonlens || {};
window.dash_clientside = window.dash_clientside || {};

/* A range that holds these curves between two positions. A log axis takes its range as powers of ten. */
seasonlens.rangeOf = (curves, [first, last], type) => {
  const inView = curves.flatMap((curve) => curve.slice(first, last + 1)).filter((value) => Number.isFinite(value));
  const values = type === "log" ? inView.filter((value) => value > 0).map(Math.log10) : inView;
  if (!values.length) return [-1, 1];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = 0.08 * (high - low) || Math.abs(high) || 1;
  return [low - room, high + room];
};

/* The strip has room for three ticks: zero, and the largest round number that its range holds, with both signs. */
seasonlens.stripTicks = ({ range, ticksuffix }) => {
  const reach = Math.max(...range.map(Math.abs));
  const power = 10 ** Math.floor(Math.log10(reach));
  const tick = power * [5, 2, 1].find((digit) => digit === 1 || digit * power <= reach);
  const size = tick.toLocaleString("en", { maximumSignificantDigits: 1 });
  return { tickvals: [-tick, 0, tick], ticktext: [`−${size}`, "0", size].map((text) => text + ticksuffix) };
};

/* The first and last position in view, which is a number of last years or the ends of a zoom. A zoom that was made on
another series may hold none of this one's dates. */
seasonlens.positionsInView = (dates, inView) => {
  const [years, zoom] = [Number.isInteger(inView) && inView, Array.isArray(inView) && inView];
  const last = dates.length - 1;
  const from = zoom ? zoom[0] : years ? `${dates[last].slice(0, 4) - years}${dates[last].slice(4)}` : dates[0];
  const positions = [
    dates.findIndex((date) => date >= from),
    zoom ? dates.findLastIndex((date) => date <= zoom[1]) : last,
  ];
  return positions[0] >= 0 && positions[1] > positions[0] ? positions : [0, last];
};

/* The positions to draw of a long series: those in view and one beyond each edge; and if they are many, only the most
prominent of them. See `prominence` in components/figures/theme.py. */
seasonlens.thinned = ({ prominence, beyond, most }, [first, last]) => {
  const [from, to] = [Math.max(first - 1, 0), Math.min(last + 1, prominence.length - 1)];
  let kept = Array.from({ length: to - from + 1 }, (_, k) => from + k);
  if (kept.length <= beyond) return kept;
  for (let rank = 1; kept.length > most && 2 ** rank < prominence.length; rank++) {
    kept = kept.filter((t) => prominence[t] >= rank || t <= first || t >= last);
  }
  return kept;
};

/* A span's two ends once a date has been clicked. It takes the place of the nearer one. */
seasonlens.spanEnds = (date, first, last) => {
  const time = (text) => {
    const [, year, unit, number, day = 1] = /^(\d+)-?([QW])?(\d\d?)(?:-(\d+))?/.exec(text.toUpperCase()) ?? [];
    if (unit === "W") return Date.UTC(year, 0, 7 * number - 3);
    return Date.UTC(year, unit ? 3 * number - 3 : number - 1, day);
  };
  const distance = (text) => Math.abs(time(text) - time(date));
  const movesFirst = !first || (last ? distance(first) < distance(last) : time(date) < time(first));
  return movesFirst ? [date, last || first] : [first, date];
};

/* The lead chart for the dates in view. The strip goes under it only if it is `wanted`. */
seasonlens.leadFigure = ({ lead, inView, hover }, wanted) => {
  const [DAY_MS, FEW_DATES] = [86_400_000, 400];
  const strip = wanted && lead.strip;
  const data = [...lead.figure.data, ...(strip ? strip.data : [])].map((trace) => ({ ...trace }));
  const layout = structuredClone(lead.figure.layout); // Plotly writes into it
  // On a phone each entry of the legend would take a row of its own.
  const inTwoColumns = { entrywidth: 0.5, entrywidthmode: "fraction", font: { size: 10 } };
  if (window.innerWidth < 600) Object.assign(layout.legend, inTwoColumns);
  if (strip) {
    Object.assign(layout, { yaxis2: structuredClone(strip.axis), annotations: [strip.label] });
    [layout.yaxis.domain, layout.xaxis.anchor] = [[...strip.above], "y2"];
  }
  const [observed, adjusted] = ["observed", "adjusted"].map((name) => data.find((trace) => trace.meta === name));
  const positions = seasonlens.positionsInView(observed.x, inView);
  layout.xaxis.range = positions.map((position) => observed.x[position]);
  const { "in a collapse": whole, ...extents } = lead.extents;
  // The axis leaves out the changes of a collapse, unless that is most of what is in view.
  const ordinary = whole && extents.yaxis[0].slice(positions[0], positions[1] + 1).filter(Number.isFinite).length;
  if (whole && 2 * ordinary < positions[1] - positions[0]) extents.yaxis = whole;
  for (const [axis, curves] of Object.entries(extents).filter(([axis]) => layout[axis])) {
    // The transformed scale has other units at every λ, so its axis follows the curves themselves.
    const range = seasonlens.rangeOf(curves.length ? curves : [observed.y, adjusted.y], positions, layout[axis].type);
    Object.assign(layout[axis], { range, fixedrange: true });
    if (axis === "yaxis2") Object.assign(layout[axis], seasonlens.stripTicks(layout[axis]));
  }
  // Plotly would divide so few days into hours.
  if (lead.byDay && Date.parse(layout.xaxis.range[1]) - Date.parse(layout.xaxis.range[0]) < 10 * DAY_MS) {
    layout.xaxis.dtick = DAY_MS;
  }
  // The fine lines of weeks and days are for many dates.
  if (lead.byDay && positions[1] - positions[0] < FEW_DATES) {
    for (const trace of data.filter(({ meta, line }) => meta && line?.width < 1.1)) {
      trace.line = { ...trace.line, width: 2 * trace.line.width };
    }
  }
  const dates = observed.x;
  const drawn = lead.thinning && seasonlens.thinned(lead.thinning, positions);
  for (const trace of data.filter(({ x, text }) => drawn && x.length === dates.length && !text)) {
    for (const name of ["x", "y"]) trace[name] = drawn.map((t) => trace[name][t]);
  }
  Object.assign(seasonlens.drag, {
    drawn,
    positions: drawn ? positions.map((position) => drawn.indexOf(position)) : positions,
    rescales: lead.view === "transformed",
  });

  const position = hover?.points[0].customdata;
  if (position >= 0) {
    const x = dates[position];
    const text = hover.points[0].text.replace(" enters", "");
    const line = { color: "#1d2530", width: 1, dash: "dot" };
    const xanchor = 2 * position > positions[0] + positions[1] ? "right" : "left";
    layout.shapes = [...layout.shapes, { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line }];
    layout.annotations = [
      { x, y: 1, yref: "paper", yanchor: "top", xanchor, text, bgcolor: "white", showarrow: false },
      ...(layout.annotations ?? []),
    ];
  }
  return { data, layout };
};

/* Draws what the server last sent. The strip is there while there is a difference, or the slider is held. */
seasonlens.drawLead = (shown = seasonlens.drag.shown) => {
  const figure = seasonlens.leadFigure(shown, shown.lead.differs || seasonlens.drag.held);
  const plot = document.querySelector("#adjusted-chart .js-plotly-plot");
  if (plot?.data?.length) Plotly.react(plot, figure.data, figure.layout);
  return figure;
};

/* Dash takes a third of a second over a reply, so a lead chart that comes with one is drawn and painted first. */
seasonlens.drawAhead = async ({ once, props }) => {
  const [lead, inView] = [new Map(once).get("lead")?.data, new Map(props).get("dates-in-view")?.data];
  if (!lead || !document.querySelector("#adjusted-chart .legend") || seasonlens.drag.held) return;
  const shown = { lead, inView, hover: seasonlens.drag.shown.hover };
  const drawing = JSON.stringify([lead, inView, shown.hover]);
  if (drawing === seasonlens.drag.drawing) return;
  seasonlens.drag.ahead = { drawing, figure: seasonlens.drawLead(shown) };
  await new Promise((resume) => {
    requestAnimationFrame(() => setTimeout(resume));
    setTimeout(resume, 100); // a hidden tab has no frames
  });
};

/* For a reply that has been overtaken meanwhile. */
seasonlens.takeBackAhead = () => {
  if (seasonlens.drag.ahead) seasonlens.drawLead();
  seasonlens.drag.ahead = null;
};

dash_clientside.explore = {
  draw(lead, inView, hover) {
    if (!lead) return dash_clientside.no_update;
    // A new series' chart comes twice: with the reply that opened it, and in answer to the usual request.
    const drawing = JSON.stringify([lead, inView, hover]);
    if (drawing === seasonlens.drag.drawing && document.querySelector("#adjusted-chart .legend"))
      return dash_clientside.no_update;
    const { ahead } = seasonlens.drag;
    Object.assign(seasonlens.drag, { drawing, shown: { lead, inView, hover }, ahead: null });
    // Dash would come to it only after the rest of the page, and will then find nothing left to redraw.
    return ahead?.drawing === drawing ? ahead.figure : seasonlens.drawLead();
  },

  /* Frames that are being replaced belong to another series or view. */
  keepForDrag(frames, outdated, searchRequest) {
    Object.assign(seasonlens.drag, { frames: outdated ? null : frames, searchRequest });
  },

  /* A zoom is drawn at once, and goes into the record like any other change of view. */
  zoom(relayout) {
    const from = relayout?.["xaxis.range[0]"];
    if (!from && !relayout?.["xaxis.autorange"]) return;
    const value = from ? [from, relayout["xaxis.range[1]"]] : 0;
    seasonlens.drag.drawing = null;
    seasonlens.show("dates-in-view", { data: value });
    if (!from) seasonlens.set("dates-in-view", { data: { resetAt: Date.now() } }); // Plotly's own range is too wide
    seasonlens.send({ do: "ChangeView", name: "dates", value });
  },

  /* A click on a span's handle fills in its two dates. Any other goes to the open panel, and if both are open it asks. */
  clickDate(click, first, last, outlierFirst, outlierLast) {
    if (!click) return;
    const { x, customdata: span } = click.points[0];
    const [outliers, spans] = ["add-outlier", "add-span"].map((id) => document.getElementById(id).closest("details"));
    const date = x.slice(0, seasonlens.drag.shown.lead.byDay ? 10 : 7);
    const fill = (panel, values) => () => {
      for (const [id, value] of Object.entries(values)) seasonlens.set(id, { value: value ?? "" });
      panel.open = true;
      document.getElementById(Object.keys(values)[0]).scrollIntoView({ block: "nearest" });
    };
    const asSpan = ([from, to]) => fill(spans, { "span-first": from, "span-last": to });
    const hasTwoDates = !document.getElementById("outlier-last-field").hidden;
    const [begins, ends] = hasTwoDates ? seasonlens.spanEnds(date, outlierFirst, outlierLast) : [date];
    const asOutlier = fill(outliers, { "outlier-date": begins, "outlier-last": ends });
    if (span) asSpan(span)();
    else if (!spans.open) asOutlier();
    else if (!outliers.open) asSpan(seasonlens.spanEnds(date, first, last))();
    else
      seasonlens.askWhich(`${date} is`, {
        "an outlier": asOutlier,
        "a span’s first date": asSpan([date, last]),
        "a span’s last date": asSpan([first, date]),
      });
    seasonlens.set("adjusted-chart", { clickData: null }); // or the same date could not be clicked twice
  },
};
