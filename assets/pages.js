/* Client-side callbacks, under the name of the page that registers them. */

window.dash_clientside = window.dash_clientside || {};

dash_clientside.shell = {
  page(path) {
    return `on-${path.slice(seasonlens.prefix().length).split("/")[0] || "explore"}`;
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
    /* Each part's slider stands where its λ was moved to, or else where it was chosen. */
    sliders(parts, moved) {
      const wishes = (parts ?? []).map(([name, , held]) => (held ? undefined : moved?.find(([each]) => each === name)));
      return [wishes.map((wish, k) => wish?.[1] ?? parts[k][1]), wishes.map((wish) => !wish?.[2])];
    },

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
        show(
          step.fault ?? (results ? `Replaying: ${all.length} of ${step.tasks}` : "Done: see the last two rows."),
          all.length / step.tasks,
        );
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

/* The charts follow a part's slider as it moves. The move is one action, when it ends. */
(() => {
  const lambdaOf = (group) => seasonlens.lambdaOf(group.querySelector("[role=slider]"));
  let taken = null;

  function take({ target }) {
    const group = target.closest?.("[data-part]");
    if (group) taken ??= { group, from: lambdaOf(group) };
  }

  function letGo() {
    const { group, from } = taken ?? {};
    taken = null;
    if (group && lambdaOf(group) !== from)
      seasonlens.send({ do: "MoveLambda", series: group.dataset.part, lam: lambdaOf(group) });
  }

  document.addEventListener("pointerdown", take, true);
  document.addEventListener("keydown", (event) => /^(Arrow|Page|Home|End)/.test(event.key) && take(event), true);
  // The slider shows its last value only after the next frame.
  for (const kind of ["pointerup", "pointercancel", "keyup"]) {
    document.addEventListener(kind, () => taken && seasonlens.working(new Promise(requestAnimationFrame).then(letGo)));
  }
})();
