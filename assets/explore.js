/* Explore's client-side callbacks: the dates in view and the axes that fit them, pinning, and clicks on the chart. */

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

/* The first and last position in view. A zoom that was made on another series may hold none of this one's dates. */
seasonlens.positionsInView = (dates, { years, zoom } = {}) => {
  const last = dates.length - 1;
  const from = zoom ? zoom[0] : years ? `${dates[last].slice(0, 4) - years}${dates[last].slice(4)}` : dates[0];
  const positions = [dates.findIndex((date) => date >= from), zoom ? dates.findLastIndex((date) => date <= zoom[1]) : last];
  return positions[0] >= 0 && positions[1] > positions[0] ? positions : [0, last];
};

dash_clientside.explore = {
  draw(lead, inView, hover) {
    if (!lead) return dash_clientside.no_update;
    // A new series' chart comes twice: with the reply that opened it, and in answer to the usual request.
    const drawing = JSON.stringify([lead, inView, hover]);
    if (drawing === seasonlens.drag.drawing && document.querySelector("#adjusted-chart .legend")) return dash_clientside.no_update;
    seasonlens.drag.drawing = drawing;
    const { data } = lead.figure;
    const layout = structuredClone(lead.figure.layout); // Plotly writes into it
    const [observed, adjusted] = ["observed", "adjusted"].map((name) => data.find((trace) => trace.meta === name));
    const positions = seasonlens.positionsInView(observed.x, inView ?? {});
    layout.xaxis.range = positions.map((position) => observed.x[position]);
    for (const [axis, curves] of Object.entries(lead.extents)) {
      // The transformed scale has other units at every λ, so its axis follows the curves themselves.
      const range = seasonlens.rangeOf(curves.length ? curves : [observed.y, adjusted.y], positions, layout[axis].type);
      Object.assign(layout[axis], { range, fixedrange: true });
      if (axis === "yaxis2") Object.assign(layout[axis], seasonlens.stripTicks(layout[axis]));
    }
    Object.assign(seasonlens.drag, { positions, rescales: lead.view === "transformed" });

    const position = hover?.points[0].customdata;
    if (position >= 0) {
      const x = observed.x[position];
      const text = hover.points[0].text.replace(" enters", "");
      const line = { color: "#1d2530", width: 1, dash: "dot" };
      const xanchor = 2 * position > positions[0] + positions[1] ? "right" : "left";
      layout.shapes = [...layout.shapes, { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line }];
      layout.annotations = [{ x, y: 1, yref: "paper", yanchor: "top", xanchor, text, bgcolor: "white", showarrow: false }, ...(layout.annotations ?? [])];
    }
    const figure = { data: data.map((trace) => ({ ...trace })), layout };
    // Dash would come to it only after the rest of the page, and will then find nothing left to redraw.
    const plot = document.querySelector("#adjusted-chart .js-plotly-plot");
    if (plot?.data?.length) Plotly.react(plot, figure.data, figure.layout);
    return figure;
  },

  /* What is laid over the adjusted series: another engine, or another column of the same file. */
  beside(picked, columns, settings, _, stored, source, engines) {
    const { no_update } = dash_clientside;
    if (!settings || !source) return [no_update, no_update, stored ? no_update : {}];
    const options = [
      ...engines.filter(({ value }) => value !== settings.method).map(({ label, value }) => ({ label: `${label} method`, value: `engine ${value}` })),
      ...(columns ?? []).filter(({ value }) => value !== source.column).map(({ label, value }) => ({ label, value: `column ${value}` })),
    ];
    const file = JSON.stringify([source.token, source.options]);
    const kept = stored?.engine ? `engine ${stored.engine}` : stored?.file === file ? `column ${stored.column}` : null;
    const wanted = seasonlens.triggeredBy("beside-choice.value") ? picked : kept;
    const value = options.some((option) => option.value === wanted) ? wanted : null;
    const [, kind, name] = value?.match(/^(\w+) (.*)$/s) ?? [];
    if (kind === "column" && value !== kept) seasonlens.set("beside-wanted", { data: { column: name, file } });
    const next = kind === "column" ? stored : kind ? { engine: name } : {};
    return [options, value, stored && JSON.stringify(next) === JSON.stringify(stored) ? no_update : (next ?? {})];
  },

  /* Frames that are being replaced belong to another series or view. */
  keepForDrag(frames, outdated, searchRequest) {
    Object.assign(seasonlens.drag, { frames: outdated ? null : frames, searchRequest });
  },

  /* The buttons and a zoom both set the dates in view, which the tab keeps. No button is lit during a zoom. */
  datesInView(years, relayout, _, kept) {
    const { no_update } = dash_clientside;
    let next = kept ?? { years: 0 };
    if (seasonlens.triggeredBy("years.value") && years != null) next = { years };
    if (seasonlens.triggeredBy("adjusted-chart.relayoutData")) {
      if (relayout?.["xaxis.range[0]"]) next = { zoom: [relayout["xaxis.range[0]"], relayout["xaxis.range[1]"]] };
      if (relayout?.["xaxis.autorange"]) next = { years: 0, resetAt: Date.now() };
    }
    return [next === kept ? no_update : next, (next.years ?? null) === years ? no_update : (next.years ?? null)];
  },

  pin(_, __, pinned, lam) {
    const next = seasonlens.triggeredBy("pin.n_clicks") ? { lam: pinned?.lam == null ? lam : null } : (pinned ?? { lam: null });
    return [next === pinned ? dash_clientside.no_update : next, next.lam == null ? "Pin this λ" : "Unpin"];
  },

  /* A click on a span's handle fills in its two dates. Any other date is for a span if that panel is open. */
  clickDate(click, first, last) {
    if (!click) return;
    const { x, customdata: span } = click.points[0];
    const panelOf = (id) => document.getElementById(id).closest("details");
    const date = x.slice(0, 7);
    if (!span && !panelOf("add-span").open) {
      seasonlens.set("outlier-date", { value: date });
      panelOf("add-outlier").open = true;
      return;
    }
    const month = (text) => {
      const [, year, isQuarter, number] = /^(\d+)(Q)?-?(\d+)/i.exec(text) ?? [];
      return 12 * year + (isQuarter ? 3 * number - 2 : Number(number));
    };
    const distance = (text) => Math.abs(month(text) - month(date));
    const movesFirst = !first || (last ? distance(first) < distance(last) : month(date) < month(first));
    const ends = span ?? (movesFirst ? [date, last || first] : [first, date]);
    ["span-first", "span-last"].forEach((id, k) => seasonlens.set(id, { value: ends[k] ?? "" }));
    panelOf("add-span").open = true;
  },
};
