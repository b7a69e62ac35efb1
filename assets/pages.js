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
    if (lam !== stored) seasonlens.movedByHand = true;
    // A λ of ours is shown to two decimals, and one that the user typed as it was typed.
    const ours = [analysis?.best, analysis?.spec.lam, arimaBest].includes(lam) && lam !== Number(lam.toFixed(2));
    const text = ours ? (Math.round(100 * lam) / 100 + 0).toFixed(2) : String(Number(lam.toFixed(4)));
    return [lam === stored ? no_update : lam, lam === slider ? no_update : lam, text];
  },

  page(path) {
    return `on-${path.slice(seasonlens.prefix().length).split("/")[0] || "explore"}`;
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
    /* A setting that the user has changed. The settings of a new file come with its parts, so as not to meet the old ones. */
    asked: (analysis) => (analysis?.by_hand ? analysis.asked : dash_clientside.no_update),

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
