/* Following the λ slider while it is dragged.

A pass through Dash's renderer, or a redraw by Plotly, takes longer than a frame of the screen. So on Explore the
slider tells Dash nothing until it is released or rests. Meanwhile this moves the drawn curves between real fits at
every quarter step of λ. Then the server sends the real fit at the λ reached, and the charts are drawn in full. */

window.seasonlens = window.seasonlens || {};

/* Filled in by assets/explore.js. */
seasonlens.drag = {
  frames: null,
  searchRequest: null,
  positions: null, // the first and last in view, among those drawn
  drawn: null, // the positions that a thinned chart has
  rescales: false,
  drawing: null,
  shown: null,
  held: false,
};

seasonlens.lambdaOf = (thumb) => Number(Number(thumb.ariaValueNow).toFixed(4));

(() => {
  const RESTING_MS = 400;
  const plotOf = (id) => document.querySelector(`#${id} .js-plotly-plot`);
  const spoken = (lam) => `λ = ${String(lam).replace("-", "−")}`;
  const state = seasonlens.drag;

  /* The two knots around a value, and how far it lies from the first to the second. */
  function bracket(knots, value) {
    const above = Math.max(
      knots.findIndex((knot) => knot >= value),
      1,
    );
    return [above - 1, above, (value - knots[above - 1]) / (knots[above] - knots[above - 1])];
  }

  seasonlens.curvesAt = (frames, lam, drawn) => {
    const [below, above, share] = bracket(frames.lambdas, lam);
    const [from, to] = [frames.curves[below], frames.curves[above]];
    const mixed = (name) => {
      const [start, end] = [from[name], to[name]];
      const at = (t) => (start[t] === null || end[t] === null ? null : start[t] + share * (end[t] - start[t]));
      return drawn ? drawn.map(at) : start.map((_, t) => at(t));
    };
    return Object.fromEntries(Object.keys(from).map((name) => [name, mixed(name)]));
  };

  /* The points in view, and one beyond each edge, in pixels; null where the curve has a gap. */
  function pixels(plot, trace, values) {
    const { xaxis } = plot._fullLayout;
    const yaxis = plot._fullLayout[trace.yaxis === "y2" ? "yaxis2" : "yaxis"];
    const dates = plot.calcdata[plot.data.indexOf(trace)];
    const [first, last] = [Math.max(state.positions[0] - 1, 0), state.positions[1] + 1];
    return values.slice(first, last + 1).map((value, k) => {
      const y = value === null ? NaN : Math.max(-1e4, Math.min(1e4, yaxis.c2p(value)));
      return Number.isNaN(y) ? null : `${xaxis.c2p(dates[first + k].x).toFixed(1)},${y.toFixed(1)}`;
    });
  }

  const outline = (points) => points.map((point, k) => (point ? (points[k - 1] ? "L" : "M") + point : "")).join("");

  function moveLead(plot, lam) {
    const curves = seasonlens.curvesAt(state.frames, lam, state.drawn);
    const moving = plot.data.filter((trace) => trace.meta in curves);
    const adjusted = moving.find((trace) => trace.meta === "adjusted");
    const { view, byDay } = state.shown.lead;
    const marked = view === "change" || byDay ? curves.adjusted : curves.observed;
    const marks = plot.data.find((trace) => trace.meta === "marks");
    const label = [...plot.querySelectorAll(".legendtext")].find((text) => text.textContent === adjusted.name);
    adjusted.name = `Adjusted, ${spoken(lam)}`;
    for (const trace of moving) trace.y = curves[trace.meta];
    if (marked) marks.y = marks.x.map((date) => marked[adjusted.x.indexOf(date)]);
    if (state.rescales) {
      const range = seasonlens.rangeOf([curves.observed, curves.adjusted], state.positions);
      Plotly.react(plot, [...plot.data], { ...plot.layout, yaxis: { ...plot.layout.yaxis, range } });
      return;
    }
    if (label) label.textContent = adjusted.name;
    const groupOf = (trace) =>
      plot.querySelector(`.scatterlayer .trace${plot._fullData[plot.data.indexOf(trace)].uid}`);
    const points = Object.fromEntries(moving.map((trace) => [trace.meta, pixels(plot, trace, trace.y)]));
    for (const trace of moving) {
      const paths = groupOf(trace)?.querySelectorAll("path.js-line") ?? [];
      for (const [k, path] of paths.entries()) path.setAttribute("d", k ? "" : outline(points[trace.meta]));
    }
    const edge = [...points.upper, ...points.lower.toReversed()].filter(Boolean);
    groupOf(moving[0])
      ?.querySelector("path.js-fill")
      ?.setAttribute("d", `${outline(edge)}Z`);
    groupOf(marks)
      ?.querySelectorAll("path.point")
      .forEach((point) => {
        const [x, y] = [
          plot._fullLayout.xaxis.c2p(point.__data__.x),
          plot._fullLayout.yaxis.c2p(marks.y[point.__data__.i]),
        ];
        point.setAttribute("transform", `translate(${x},${y})`);
      });
  }

  /* The marker slides along the curve. Its line and its label have a name in components/figures/likelihood.py. */
  function moveMarker(plot, lam) {
    const { xaxis, yaxis } = plot._fullLayout;
    const [line, words] = [plot.layout.shapes, plot.layout.annotations].map((each) =>
      each.findIndex(({ name }) => name === "current λ"),
    );
    const [curve, marker] = plot.data;
    const [below, above, share] = bracket(curve.x, lam);
    const height = Math.max(curve.y[below] + share * (curve.y[above] - curve.y[below]), yaxis.range[0] / 1.05);
    Object.assign(marker, { x: [lam], y: [height] });
    plot
      .querySelector(".scatterlayer path.point")
      ?.setAttribute("transform", `translate(${xaxis.c2p(lam)},${yaxis.c2p(height)})`);
    const x = xaxis._offset + xaxis.c2p(lam);
    plot
      .querySelector(`.shapelayer path[data-index="${line}"]`)
      ?.setAttribute("d", `M${x},${yaxis._offset}v${yaxis._length}`);
    const label = plot.querySelector(`.annotation[data-index="${words}"]`);
    const text = label?.querySelector("text");
    if (!text) return;
    text.textContent = spoken(lam);
    text.style.fontWeight = "bold";
    label
      .querySelector(".cursor-pointer")
      .setAttribute("transform", `translate(${lam < 0.9 ? x : x - 66},${yaxis._offset})`);
  }

  /* A search takes too long to follow every step, so these two charts move in longer ones. */
  const searches = { wanted: null, shown: null, busy: false };

  async function followSearches(lam) {
    const step = state.frames.searchStep;
    searches.wanted = Math.round(lam / step) * step + 0;
    if (searches.busy || !state.searchRequest) return;
    searches.busy = true;
    try {
      while (searches.wanted !== null && searches.wanted !== searches.shown) {
        const asked = searches.wanted;
        const body = JSON.stringify({ ...state.searchRequest, lam: asked });
        const reply = await fetch(`${seasonlens.prefix()}_search`, {
          method: "POST",
          headers: { "Content-Type": "application/json" },
          body,
        });
        if (!reply.ok) return; // the same request follows through Dash, which shows the fault
        const charts = await reply.json();
        if (searches.wanted === null) return;
        searches.shown = asked;
        for (const [id, { data, layout }] of Object.entries(charts)) Plotly.react(plotOf(id), data, layout);
      }
    } finally {
      searches.busy = false;
    }
  }

  let [restTimer, atStart] = [null, null];

  /* Has Dash draw this λ. It enters the record only when the slider is released, by assets/workspace.js. */
  function draw(lam) {
    clearTimeout(restTimer);
    Object.assign(searches, { wanted: null, shown: null });
    document.body.classList.remove("dragging");
    seasonlens.show("lam", { data: lam });
    // Back at the λ that Dash last drew, it has nothing to send, and what it drew must be put back.
    if (atStart && lam === state.searchRequest?.lam) {
      for (const [id, { data, layout }] of atStart) Plotly.react(plotOf(id), data, layout).then(Plotly.redraw);
      seasonlens.drawLead();
      Plotly.redraw(plotOf("adjusted-chart"));
    }
    atStart = null;
  }

  function follow(lam) {
    const [lead, profile] = ["adjusted-chart", "profile-chart"].map(plotOf);
    if (!lead || !state.frames?.lambdas.length || !profile.data?.length) return draw(lam);
    atStart ??= ["profile-chart", "fan-chart", "season-chart"].map((id) => {
      const { data, layout } = plotOf(id);
      return [id, { data: data.map((trace) => ({ ...trace })), layout }];
    });
    state.drawing = null;
    document.body.classList.add("dragging");
    document.getElementById("lambda-box").value = lam;
    moveLead(lead, lam);
    moveMarker(profile, lam);
    followSearches(lam).catch(console.warn); // a lost server is reported once the slider is released
    clearTimeout(restTimer);
    restTimer = setTimeout(draw, RESTING_MS, lam);
  }

  const hasNoDifference = () => plotOf("adjusted-chart") && state.shown?.lead.strip && !state.shown.lead.differs;
  const observer = new MutationObserver(([{ target }]) => state.held && follow(seasonlens.lambdaOf(target)));

  document.addEventListener(
    "pointerdown",
    ({ target }) => {
      const thumb = target.closest?.("#lambda-slider")?.querySelector("[role=slider]");
      state.held = Boolean(thumb);
      if (!thumb) return;
      observer.observe(thumb, { attributeFilter: ["aria-valuenow"] });
      // The one redraw that makes room for the strip comes now, before anything moves.
      if (hasNoDifference()) seasonlens.drawLead();
    },
    true,
  );

  for (const kind of ["pointerup", "pointercancel"]) {
    document.addEventListener(kind, () => {
      if (!state.held) return;
      state.held = false;
      observer.disconnect();
      const lam = seasonlens.lambdaOf(document.querySelector("#lambda-slider [role=slider]"));
      if (atStart) draw(lam);
      else if (hasNoDifference() && lam === Number(state.shown.lead.lam.toFixed(4))) seasonlens.drawLead();
    });
  }
})();
