/* All series. The browser asks for one row at a time and keeps the answers, so the server need remember nothing. */

window.seasonlens = window.seasonlens || {};
window.dash_clientside = window.dash_clientside || {};

/* What the user chose for one series of a file. The choices that followed hold only for the same reading of it. */
seasonlens.settingsByHand = (byHand, source, name) => {
  const entry = byHand?.token === source?.token && byHand?.series.find((each) => each.name === name);
  if (!entry) return undefined;
  const sameReading = entry.reading === JSON.stringify(source.options ?? {});
  const specification = sameReading ? entry.specification : undefined;
  return { asked: entry.asked, specification, lam: entry.lam, by_hand: true };
};

(() => {
  const AT_ONCE = 2;
  const PAUSE_MS = 120;
  const PATIENCE_MS = 3000; // how long a row gives way to other users before it takes its turn
  const OVERVIEW_EVERY_MS = 4000;
  const ENDINGS = { workbook: "adjusted.xlsx", tidy: "adjusted.csv", set: "set.json" };
  const shelf = () => seasonlens.shelf("seasonlens-rows");
  const set = (id, props) => document.querySelector(".all-series") && seasonlens.set(id, props);
  const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
  const unkept = () => seasonlens.tell("This browser does not let the page store results, so a reload will compute them again.");
  const replies = new Map(); // by the key of their request
  const underWay = new Set();
  let view = null; // the table on screen: its source, rows, settings and grid
  let [stopped, turn, lastOverview, lastForAll] = [false, 0, 0, null];

  async function post(route, body) {
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await seasonlens.persist(`${seasonlens.prefix()}_series/${route}`, request);
    if (!response.ok) throw new Error(await response.text());
    return response;
  }

  const finished = () => view.rows.filter((row) => replies.has(row.key));
  const ticked = () => view.grid.getSelectedRows().map(({ name }) => view.rows.find((row) => row.name === name));
  // A store that is given an undefined value never finds it stored, and tries again for ever.
  const keepByHand = (data) => void seasonlens.set("by-hand", { data: JSON.parse(JSON.stringify(data)) });
  const appliedKey = (source) => `applied ${source.token}`;

  function gridRow({ name, key }) {
    const reply = replies.get(key);
    // The numbers go in a function, or the grid would copy and compare them at every change.
    return { key: `series ${name}`, name, words: undefined, ...reply?.cells, packed: reply?.table && (() => reply.table) };
  }

  /* A row for each series of the file, then for those that only the saved set has. */
  function plan({ source, rows }, applied, mode, byHand, { lam, ...asked }) {
    const members = new Map(applied?.members.map((member) => [member.name, member]));
    const listed = new Set(rows.map((row) => row.name));
    const vanished = [...members.keys()].filter((name) => !listed.has(name)).map((name) => ({ name }));
    return [...rows, ...vanished].map(({ saved, ...row }) => {
      const previous = members.get(row.name);
      const usual = applied ? { asked: (previous ?? applied).asked ?? {} } : (saved ?? { asked, lam });
      const settings = seasonlens.settingsByHand(byHand, source, row.name) ?? usual;
      const key = JSON.stringify([source.token, source.options, row.name, settings, applied && [applied.token, mode]]);
      return { name: row.name, key, request: { ...row, settings, previous, mode: applied ? mode : undefined } };
    });
  }

  async function compute({ key, request }) {
    for (const start = Date.now(); ; await pause(PAUSE_MS)) {
      const response = await post("row", { ...request, patient: Date.now() - start < PATIENCE_MS });
      if (response.status !== 204) {
        replies.set(key, await response.json());
        return void shelf().put(key, replies.get(key)).catch(unkept);
      }
      if (stopped || view.grid.isDestroyed()) return;
    }
  }

  function work() {
    if (view.grid.isDestroyed()) return void document.body.classList.remove("filling");
    const waiting = view.rows.filter(({ key }) => !replies.has(key) && !underWay.has(key));
    for (const row of stopped ? [] : waiting.slice(0, Math.max(AT_ONCE - underWay.size, 0))) {
      underWay.add(row.key);
      compute(row)
        .catch((error) => {
          stopped = true;
          seasonlens.tell(error.message);
        })
        .finally(() => {
          underWay.delete(row.key);
          const shown = !view.grid.isDestroyed() && view.rows.find(({ key }) => key === row.key);
          if (shown) view.grid.applyTransactionAsync({ update: [gridRow(shown)] });
          work();
        });
    }
    report();
  }

  /* Progress is written straight into the page, since a pass through Dash for every row would slow the filling. */
  function report() {
    const [done, total] = [finished().length, view.rows.length];
    const idle = done === total || (stopped && !underWay.size);
    document.body.classList.toggle("filling", !idle);
    document.getElementById("series-work").hidden = done === total;
    document.getElementById("series-progress").value = done / total || 0;
    document.getElementById("series-stop").textContent = stopped ? "Go on" : "Stop";
    for (const button of document.querySelectorAll(".series-file")) button.disabled = !total || done < total;
    if (done < total || !total) document.getElementById("series-finding").textContent = total ? `${stopped ? "Stopped after" : "Adjusted"} ${done} of ${total} series.` : "";
    if (idle || (done && Date.now() - lastOverview > OVERVIEW_EVERY_MS)) overview(done === total).catch((error) => seasonlens.tell(error.message));
  }

  async function overview(complete) {
    const [asked, rows] = [view, finished().map(({ name, key }) => ({ name, facts: replies.get(key).facts }))];
    lastOverview = Date.now();
    const mine = (asked.overviews = (asked.overviews ?? 0) + 1);
    const blank = { finding: "", common: "", news: {}, figure: { data: [], layout: { xaxis: { visible: false }, yaxis: { visible: false } } } };
    document.body.classList.add("summing-up");
    const { finding, common, news, figure } = await (rows.length ? post("overview", { rows }).then((response) => response.json()) : Promise.resolve(blank)).finally(() =>
      document.body.classList.remove("summing-up"),
    );
    if (asked !== view || mine !== view.overviews || view.grid.isDestroyed()) return;
    if (complete) document.getElementById("series-finding").textContent = finding;
    document.getElementById("common-lambda").textContent = complete || !rows.length ? common : `λ of the first ${rows.length} series`;
    const item = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
    const items = Object.entries(complete ? news : {}).flatMap(([topic, words]) => [item("dt", topic), item("dd", words)]);
    document.getElementById("series-news").replaceChildren(...items);
    set("lambdas-chart", { figure });
  }

  function open(page, row, settings) {
    if (!row.request.series) return seasonlens.tell(replies.get(row.key)?.facts.error ?? "This series has no values to show.");
    set("chosen-rows", { data: { page, column: row.name, settings, occasion: Date.now() } });
  }

  function listen(grid) {
    const explore = ({ column, data }) => {
      const row = view.rows.find(({ name }) => name === data.name);
      if (column.getColId() !== "ag-Grid-SelectionColumn") open("explore", row, replies.get(row.key)?.settings ?? row.request.settings);
    };
    // The grid redraws a cell only if the value that it sorts by has changed, and that is not all that a cell shows.
    grid.addEventListener("rowDataUpdated", () => grid.refreshCells({ force: true }));
    grid.addEventListener("asyncTransactionsFlushed", ({ results }) => grid.refreshCells({ rowNodes: results.flatMap(({ update }) => update), force: true }));
    grid.addEventListener("cellClicked", explore);
    grid.addEventListener("cellKeyDown", (event) => event.event.key === "Enter" && explore(event));
    grid.addEventListener("selectionChanged", () => {
      set("compare-ticked", { disabled: ticked().length < 2 });
      set("reset-ticked", { disabled: !ticked().some((row) => row.request.settings.by_hand) });
    });
  }

  async function download(button) {
    const kind = button.value;
    const rows = view.rows.map(({ name, key }) => {
      const { facts, member, table } = replies.get(key);
      return { name, facts, member, table: kind === "set" ? undefined : table };
    });
    const label = button.textContent;
    Object.assign(button, { disabled: true, textContent: "Writing…" });
    try {
      const href = URL.createObjectURL(await (await post("file", { kind, rows, asked: view.asked })).blob());
      const stem = (view.source.name || view.source.example).replace(/\.[^.]*$/, "");
      Object.assign(document.createElement("a"), { href, download: `${stem}-${ENDINGS[kind]}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } finally {
      Object.assign(button, { disabled: false, textContent: label });
    }
  }

  const ACTIONS = {
    "series-stop"() {
      stopped = !stopped;
      work();
    },
    "attention-first"() {
      view.grid.applyColumnState({ state: [{ colId: "attention", sort: "desc" }], defaultState: { sort: null } });
      view.grid.ensureIndexVisible(0);
    },
    "compare-ticked"() {
      const rows = ticked().filter((row) => row.request.series);
      if (rows.length < 2) return seasonlens.tell("Tick at least two series that are in this file.");
      set("ticked", { data: { token: view.source.token, names: rows.map((row) => row.name) } });
      open("compare", rows[0], { asked: view.asked });
    },
    "reset-ticked"() {
      const names = ticked().map((row) => row.name);
      keepByHand({ ...view.byHand, series: view.byHand?.series.filter(({ name }) => !names.includes(name)) ?? [] });
      view.grid.deselectAll();
    },
    "drop-set"() {
      sessionStorage.removeItem(appliedKey(view.source));
      set("applied-set", { data: { dropped: Date.now() } });
    },
  };

  document.addEventListener("click", ({ target }) => {
    if (!view || !target.closest?.(".all-series")) return;
    if (target.matches(".series-file")) download(target).catch((error) => seasonlens.tell(error.message));
    else if (Object.hasOwn(ACTIONS, target.id)) ACTIONS[target.id]();
  });

  /* The set that applies to this file: the one just chosen, or the one from before a reload. */
  async function appliedTo(source, chosen) {
    if (chosen?.members) {
      const applied = { ...chosen, token: `set ${crypto.getRandomValues(new Uint32Array(4)).join("-")}` };
      sessionStorage.setItem(appliedKey(source), applied.token);
      replies.set(applied.token, applied);
      await shelf().put(applied.token, applied).catch(unkept);
    }
    const token = sessionStorage.getItem(appliedKey(source));
    return token ? (replies.get(token) ?? (await shelf().get(token).catch(unkept))) : undefined;
  }

  /* A setting for all reaches the series that were set by hand too, and their automatic choices are made again. */
  function withChanges(byHand, { lam, ...changes }, movesLambda) {
    const series = byHand.series.map((entry) => {
      const again = Object.keys(changes).length ? { asked: { ...entry.asked, ...changes }, specification: undefined } : {};
      return { ...entry, ...again, lam: movesLambda ? lam : entry.lam };
    });
    return { ...byHand, series };
  }

  dash_clientside.series = {
    async show(listing, chosenSet, mode, byHand, method, calendar, country, outliers, lam) {
      const forAll = { method, calendar, country: country ?? null, outliers, lam: lam === "own" ? undefined : lam };
      const changed = Object.keys(forAll).filter((name) => seasonlens.triggeredBy(`all-${name}.value`) && lastForAll && lastForAll[name] !== forAll[name]);
      const justChosen = seasonlens.triggeredBy("applied-set.data") ? chosenSet : null;
      lastForAll = forAll;
      if (!listing) return;
      if (changed.length && byHand?.token === listing.source.token && byHand.series.length) {
        const changes = Object.fromEntries(changed.map((name) => [name, forAll[name]]));
        return keepByHand(withChanges(byHand, changes, changed.includes("lam")));
      }
      const mine = ++turn;
      document.body.classList.add("filling");
      const applied = await appliedTo(listing.source, justChosen);
      const rows = plan(listing, applied, mode, byHand, forAll);
      const unseen = rows.filter(({ key }) => !replies.has(key));
      const kept = await Promise.all(unseen.map(({ key }) => shelf().get(key))).catch(() => unkept() ?? []);
      kept.forEach((reply, k) => reply && replies.set(unseen[k].key, reply));
      while (!window.dash_ag_grid?.getApi || !document.querySelector("#series-table .ag-header-cell")) {
        if (mine !== turn) return;
        if (!document.querySelector(".all-series")) return void document.body.classList.remove("filling");
        await pause(20);
      }
      const grid = await dash_ag_grid.getApiAsync("series-table");
      if (mine !== turn) return;
      if (grid !== view?.grid) listen(grid);
      const { lam: _, ...asked } = forAll;
      view = { source: listing.source, rows, grid, byHand, asked: applied ? applied.asked : asked };
      const wanted = new Set([applied?.token, ...rows.map(({ key }) => key)]);
      for (const key of replies.keys()) if (!wanted.has(key)) replies.delete(key);
      [stopped, lastOverview] = [false, Date.now()];
      grid.flushAsyncTransactions();
      grid.setGridOption("rowData", rows.map(gridRow));
      grid.setColumnsVisible(["revision"], Boolean(applied));
      // A saved set has its own settings.
      document.getElementById("for-all").hidden = Boolean(applied) || listing.rows.some((row) => row.saved);
      document.getElementById("drop-set").hidden = !applied;
      work();
    },

    /* Notes a choice that was made by hand on any page, so that it stays with its series. */
    remember(analysis, lam, source, byHand) {
      const moved = seasonlens.movedByHand;
      seasonlens.movedByHand = false;
      if (!analysis || analysis.series.name !== source?.column || !(moved || analysis.by_hand)) return;
      const { name } = analysis.series;
      const entries = byHand?.token === source.token ? byHand.series : [];
      const revised = Boolean(analysis.by_hand || entries.find((each) => each.name === name)?.revised);
      const ownLambda = lam === analysis.spec.lam ? undefined : lam;
      const entry = { name, asked: analysis.asked ?? {}, specification: analysis.spec, lam: ownLambda, revised, reading: JSON.stringify(source.options ?? {}) };
      // A λ that has gone back to its best value is no choice.
      const series = [...entries.filter((each) => each.name !== name), ...(revised || ownLambda !== undefined ? [entry] : [])];
      keepByHand({ token: source.token, series });
    },
  };
})();
