/* All series. The browser asks for one row at a time and keeps the answers, so the server need remember nothing. */

window.seasonlens = window.seasonlens || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const AT_ONCE = 2;
  const OVERVIEW_EVERY_MS = 4000;
  const ENDINGS = { workbook: "adjusted.xlsx", tidy: "adjusted.csv", factors: "factors.csv", set: "set.json" };
  const set = (id, props) => document.querySelector(".all-series") && seasonlens.set(id, props);
  const pause = (ms) => seasonlens.pause(ms);
  const replies = new Map(); // by the key of their request
  const underWay = new Set();
  let view = null; // the table on screen: what pages/series.py listed, and its grid
  let [stopped, turn, lastOverview] = [false, 0, 0];

  const post = (route, body) => seasonlens.post(`_series/${route}`, body);
  const finished = () => view.rows.filter((row) => replies.has(row.key));
  const ticked = () => view.grid.getSelectedRows().map(({ name }) => name);

  function gridRow({ name, key }) {
    const reply = replies.get(key);
    // The numbers go in a function, or the grid would copy and compare them at every change.
    return {
      key: `series ${name}`,
      name,
      words: undefined,
      by_hand: undefined,
      ...reply?.cells,
      packed: reply?.table && (() => reply.table),
    };
  }

  async function compute({ name, key }) {
    const isLeft = () => stopped || view.grid.isDestroyed();
    const reply = await seasonlens.jobs.compute("row", { work: view.work, name }, key, isLeft);
    if (reply) replies.set(key, reply);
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

  function list(id, topics) {
    const item = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
    const items = Object.entries(topics).flatMap(([topic, words]) => [item("dt", topic), item("dd", words)]);
    document.getElementById(id).replaceChildren(...items);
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
    if (done < total) for (const id of ["series-alerts", "series-news"]) list(id, {});
    if (done < total || !total)
      document.getElementById("series-finding").textContent = total
        ? `${stopped ? "Stopped after" : "Adjusted"} ${done} of ${total} series.`
        : "";
    if (idle || (done && Date.now() - lastOverview > OVERVIEW_EVERY_MS))
      overview(done === total).catch((error) => seasonlens.tell(error.message));
  }

  async function overview(complete) {
    const [asked, rows] = [view, finished().map(({ name, key }) => ({ name, facts: replies.get(key).facts }))];
    lastOverview = Date.now();
    asked.overviews = (asked.overviews ?? 0) + 1;
    const mine = asked.overviews;
    const blank = {
      finding: "",
      common: "",
      alerts: {},
      news: {},
      figure: { data: [], layout: { xaxis: { visible: false }, yaxis: { visible: false } } },
    };
    document.body.classList.add("summing-up");
    const { finding, common, alerts, news, figure } = await (rows.length
      ? post("overview", { rows }).then((response) => response.json())
      : Promise.resolve(blank)
    ).finally(() => document.body.classList.remove("summing-up"));
    if (asked !== view || mine !== view.overviews || view.grid.isDestroyed()) return;
    if (complete) document.getElementById("series-finding").textContent = finding;
    document.getElementById("common-lambda").textContent =
      complete || !rows.length ? common : `λ of the first ${rows.length} series`;
    list("series-alerts", complete ? alerts : {});
    list("series-news", complete ? news : {});
    set("lambdas-chart", { figure });
  }

  const sortOf = (grid) =>
    grid
      .getColumnState()
      .filter(({ sort }) => sort)
      .map(({ colId, sort }) => [colId, sort])[0] ?? null;
  const sortBy = (value) => seasonlens.send({ do: "ChangeView", name: "sort", value });

  function listen(grid) {
    const explore = ({ column, data }) => {
      if (column.getColId() !== "ag-Grid-SelectionColumn")
        seasonlens.send({ do: "Open", column: data.name, goto: "explore" });
    };
    grid.addEventListener("sortChanged", ({ source }) => source === "uiColumnSorted" && sortBy(sortOf(grid)));
    // The grid redraws a cell only if the value that it sorts by has changed, and that is not all that a cell shows.
    grid.addEventListener("rowDataUpdated", () => grid.refreshCells({ force: true }));
    grid.addEventListener("asyncTransactionsFlushed", ({ results }) =>
      grid.refreshCells({ rowNodes: results.flatMap(({ update }) => update), force: true }),
    );
    grid.addEventListener("cellClicked", explore);
    grid.addEventListener("cellKeyDown", (event) => event.event.key === "Enter" && explore(event));
    grid.addEventListener("selectionChanged", () => {
      set("compare-ticked", { disabled: ticked().length < 2 });
      set("reset-ticked", { disabled: !grid.getSelectedRows().some((row) => row.by_hand) });
    });
  }

  function download(button) {
    const kind = button.value;
    const rows = view.rows.map(({ name, key }) => {
      const { facts, member, table } = replies.get(key);
      return { name, facts, member, table: ["set", "factors"].includes(kind) ? undefined : table };
    });
    const { stem, for_all } = view;
    return seasonlens.jobs.save(button, stem, ENDINGS[kind], async () =>
      (await post("file", { kind, rows, ...for_all })).blob(),
    );
  }

  const ACTIONS = {
    "series-stop"() {
      stopped = !stopped;
      work();
    },
    "attention-first": (button) => sortBy(button.ariaPressed === "true" ? null : ["attention", "desc"]),
    "compare-ticked": () => seasonlens.send({ do: "ChooseParts", names: ticked(), opens: true, goto: "compare" }),
    "reset-ticked"() {
      seasonlens.send({ do: "UndoChoices", names: ticked() });
      view.grid.deselectAll();
    },
  };

  document.addEventListener("click", ({ target }) => {
    if (!view || !target.closest?.(".all-series")) return;
    if (target.matches(".series-file")) download(target).catch((error) => seasonlens.tell(error.message));
    else if (Object.hasOwn(ACTIONS, target.id)) ACTIONS[target.id](target);
  });

  async function gridOnPage(isWanted) {
    while (!window.dash_ag_grid?.getApi || !document.querySelector("#series-table .ag-header-cell")) {
      if (!isWanted() || !document.querySelector(".all-series")) return null;
      await pause(20);
    }
    return dash_ag_grid.getApiAsync("series-table");
  }

  function arrange(grid, { sort, find }) {
    grid.setGridOption("quickFilterText", find);
    if (JSON.stringify(sort) === JSON.stringify(sortOf(grid))) return;
    grid.applyColumnState({ state: sort ? [{ colId: sort[0], sort: sort[1] }] : [], defaultState: { sort: null } });
    if (grid.getDisplayedRowCount()) grid.ensureIndexVisible(0);
  }

  async function show(listing, arrangement) {
    const mine = ++turn;
    document.body.classList.add("filling");
    const unseen = listing.rows.filter(({ key }) => !replies.has(key));
    const kept = await seasonlens.jobs.kept(unseen.map(({ key }) => key));
    const grid = await gridOnPage(() => mine === turn);
    if (mine !== turn) return;
    if (!grid) return document.body.classList.remove("filling");
    for (const [k, reply] of kept.entries()) if (reply) replies.set(unseen[k].key, reply);
    if (grid !== view?.grid) listen(grid);
    else if (listing.work.file !== view.work.file) grid.deselectAll();
    view = { ...listing, listing, grid };
    const wanted = new Set(listing.rows.map(({ key }) => key));
    for (const key of replies.keys()) if (!wanted.has(key)) replies.delete(key);
    [stopped, lastOverview] = [false, Date.now()];
    grid.flushAsyncTransactions();
    grid.setGridOption("rowData", listing.rows.map(gridRow));
    grid.setColumnsVisible(["revision"], listing.updates);
    arrange(grid, arrangement);
    work();
  }

  dash_clientside.series = {
    show(listing, arrangement) {
      if (listing && listing === view?.listing && !view.grid.isDestroyed()) arrange(view.grid, arrangement);
      else if (listing) show(listing, arrangement).catch((error) => seasonlens.tell(error.message));
      return dash_clientside.no_update;
    },
  };
})();
