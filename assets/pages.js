/* Client-side callbacks, under the name of the page that registers them. */

window.dash_clientside = window.dash_clientside || {};

dash_clientside.shell = {
  /* The store, the slider and the box all hold λ; whichever changed sets the other two. */
  lambda(stored, slider, box, _, analysis, arimaBest) {
    const { no_update } = dash_clientside;
    const { triggeredBy, tell } = seasonlens;
    let lam = stored;
    if (triggeredBy("lam.data")) lam = stored;
    else if (triggeredBy("lambda-slider.value")) lam = Number(slider.toFixed(4));
    else if (triggeredBy("lambda-best.n_clicks")) lam = arimaBest ?? analysis?.best;
    else if (triggeredBy("lambda-box.value")) {
      const [top, bottom = 1] = String(box).replace("−", "-").replace(",", ".").split("/").map((part) => (part.trim() ? Number(part) : NaN));
      const inRange = top / bottom >= -1 && top / bottom <= 2;
      tell(inRange ? "" : "λ must be a number from −1 to 2, such as 0.25 or 1/3.");
      if (inRange) lam = top / bottom;
    }
    if (lam == null) return no_update;
    return [lam === stored ? no_update : lam, lam === slider ? no_update : lam, String(Number(lam.toFixed(4)))];
  },

  page(path) {
    const prefix = JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
    return `on-${path.slice(prefix.length).split("/")[0] || "explore"}`;
  },
};

dash_clientside.explore = {
  draw(lam, grid, exact, hover, offGrid, notes) {
    const { no_update } = dash_clientside;
    if (!grid || lam == null) return no_update;
    const frame = grid.frames.find((each) => each.lam === lam);
    if ((offGrid ?? null) !== (frame ? null : lam)) seasonlens.set("off-grid", { data: frame ? null : lam });
    if (!frame && exact?.lam !== lam) return no_update;
    const [adjusted, profile] = frame
      ? grid.base.map((base, k) => seasonlens.withChanges(base, frame.changes[k]))
      : structuredClone(exact.figures);

    const position = hover?.points[0].customdata;
    const observed = adjusted.data[2];
    if (position >= 0) {
      const [x, y] = [observed.x[position], observed.y[position]];
      const text = hover.points[0].text.replace(" enters", "");
      const line = { color: "#1d2530", width: 1, dash: "dot" };
      adjusted.layout.shapes = [...adjusted.layout.shapes, { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line }];
      adjusted.layout.annotations = [{ x, y, text, bgcolor: "white", arrowhead: 6, arrowsize: 1.4, ax: position > observed.x.length / 2 ? -60 : 60, ay: 0 }];
    }
    const onlyHover = dash_clientside.callback_context.triggered.length === 1 && seasonlens.triggeredBy("fan-chart.hoverData");
    const newNotes = (frame ?? exact).notes;
    return [adjusted, onlyHover ? no_update : profile, JSON.stringify(newNotes) === JSON.stringify(notes) ? no_update : newNotes];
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

dash_clientside.arima = {
  pin(_, __, analysis, pinned, lam) {
    const sameSeries = !analysis || JSON.stringify(pinned?.view?.analysis.series) === JSON.stringify(analysis.series);
    let next = pinned && (sameSeries || !pinned.view) ? pinned : { view: null };
    if (seasonlens.triggeredBy("pin-model.n_clicks")) next = { view: next.view ? null : { analysis, lam } };
    return [next === pinned ? dash_clientside.no_update : next, next.view ? "Unpin" : "Pin this model"];
  },
};

dash_clientside.compare = (() => {
  let run = 0;
  let results = null; // of the study under way, if one is

  function show(status, share) {
    seasonlens.set("run-study", { disabled: results !== null });
    seasonlens.set("cancel-study", { hidden: results === null });
    seasonlens.set("study-progress", { hidden: results === null, value: String(share ?? 0) });
    if (status) seasonlens.set("study-status", { children: status });
  }

  return {
    /* Asks for the study's tasks one after another. A reply to a run that has been stopped is ignored. */
    study(_, __, step, choice, lambdas) {
      const { set, triggeredBy } = seasonlens;
      if (triggeredBy("run-study.n_clicks") && choice) {
        [run, results] = [run + 1, []];
        show("Replaying…");
      } else if (triggeredBy("study-step.data") && dash_clientside.callback_context.triggered.length === 1) {
        if (results === null || step.run !== run) return;
        const all = [...results, step.result];
        results = step.fault || all.length === step.tasks ? null : all;
        show(step.fault ?? (results ? `Replaying: ${all.length} of ${step.tasks}` : "Done: see the last row."), all.length / step.tasks);
        if (!results && !step.fault) set("study", { data: all });
      } else {
        const stopped = results !== null;
        results = null;
        show(stopped ? "The study was cancelled." : null);
        if (!triggeredBy("cancel-study.n_clicks")) set("study", { data: [] });
      }
      if (results) set("study-task", { data: { choice, lambdas, task: results.length, run } });
    },
  };
})();

dash_clientside.learn = {
  reveal(clicks) {
    seasonlens.set("lesson-reveals", { data: clicks });
    return clicks % 2 ? "New series" : "Reveal";
  },

  plant([click], lesson) {
    if (click && lesson === "one-bad-month") seasonlens.set("lesson-control", { value: click.points.find((point) => point.curveNumber === 0)?.pointIndex ?? 0 });
  },
};
