/* Compare's tree of totals. It asks for the rows of All series, then for each sum whose rows are there, and last for the
whole: see pages/compare_tree.py. */

window.dash_clientside = window.dash_clientside || {};

(() => {
  const AT_ONCE = 2;
  const replies = new Map(); // by the key of their request
  const underWay = new Set();
  let [plan, card, turn, failure] = [null, null, 0, null];

  const element = (...given) => seasonlens.element(...given);
  const isDone = ({ key }) => replies.has(key);
  const isLeft = () => !plan || !card.isConnected;
  const rowsNamed = (names) => plan.rows.filter(({ name }) => names.includes(name));
  const handedBack = (rows) =>
    rows.map(({ name, key }) => {
      const { facts, member, table } = replies.get(key);
      return { name, facts, member, table };
    });
  const faulted = () => plan.sums.find(({ key }) => replies.get(key)?.fault);
  const whole = () => ({ rows: handedBack(plan.rows), branches: plan.sums.map(({ key }) => replies.get(key).branch) });

  function nextJob() {
    const isOpen = (job) => !isDone(job) && !underWay.has(job.key);
    const sum = plan.sums.find((each) => isOpen(each) && rowsNamed(each.members).every(isDone));
    if (sum) return [sum.key, "total", { place: plan.sums.indexOf(sum), rows: handedBack(rowsNamed(sum.members)) }];
    const row = plan.rows.find(isOpen);
    if (row) return [row.key, "row", { name: row.name }];
    return isOpen(plan) && [...plan.rows, ...plan.sums].every(isDone) && !faulted() && [plan.key, "tree", whole()];
  }

  async function run(key, route, body) {
    const { work } = plan;
    // The comparison on screen goes first, and its series are then not adjusted a second time.
    do await seasonlens.pause(20);
    while (document.body.classList.contains("awaiting-setup") && !isLeft());
    const reply = isLeft() ? null : await seasonlens.jobs.compute(route, { work, ...body }, key, isLeft);
    if (reply) replies.set(key, reply);
  }

  function work() {
    if (isLeft()) return void (document.querySelector(".all-series") || document.body.classList.remove("filling"));
    while (!failure && underWay.size < AT_ONCE) {
      const job = nextJob();
      if (!job) break;
      const mine = turn;
      underWay.add(job[0]);
      run(...job)
        .catch((error) => {
          if (mine === turn) failure = error.message;
        })
        .finally(() => {
          underWay.delete(job[0]);
          work();
        });
    }
    document.body.classList.toggle("filling", underWay.size > 0);
    report();
  }

  function line({ depth, total, again, event }) {
    const button = element("button", { textContent: total, title: total });
    button.dataset.event = event;
    const name = element("th", { scope: "row" }, button, element("small", {}, again ? "split another way" : ""));
    name.style.setProperty("--depth", depth);
    return element("tr", {}, name, element("td", {}), element("td", {}));
  }

  /* The lines are made only when the tree changes, so that a button which was pressed keeps the focus. */
  function list() {
    const body = card.querySelector("tbody");
    const shape = JSON.stringify(plan.sums.map(({ depth, event }) => [depth, event]));
    if (body.dataset.shape !== shape) body.replaceChildren(...plan.sums.map(line));
    body.dataset.shape = shape;
    for (const [k, row] of [...body.rows].entries()) row.ariaCurrent = String(k === plan.chosen);
    const [chosen, box] = [body.rows[plan.chosen], body.closest(".table")];
    const offset = chosen ? chosen.getBoundingClientRect().bottom - box.getBoundingClientRect().bottom : 0;
    if (offset > 0 || offset < 2 * (chosen?.offsetHeight ?? 0) - box.clientHeight) box.scrollTop += offset;
  }

  function report() {
    for (const [k, { key, parts }] of plan.sums.entries()) {
      const { words = "…", side = "pending", verdict = "", further = "" } = replies.get(key) ?? {};
      const [, closer, sum] = card.querySelector("tbody").rows[k].cells;
      Object.assign(closer, { textContent: words, className: side, title: verdict });
      Object.assign(sum, { textContent: parts + further, title: parts + further });
    }
    const jobs = [...plan.rows, ...plan.sums, plan];
    const fault = failure ?? (faulted() && `The levels cannot be made to add up. ${replies.get(faulted().key).fault}`);
    Object.assign(card.querySelector("progress"), {
      value: jobs.filter(isDone).length / jobs.length,
      hidden: !underWay.size,
    });
    document.getElementById("tree-download").disabled = !isDone(plan);
    const done = plan.rows.filter(isDone).length;
    const state =
      done < plan.rows.length ? `Adjusted ${done} of ${plan.rows.length} series…` : "Making the levels add up…";
    const words = element("p", { className: fault ? "warning" : "pending", textContent: fault || state });
    const shown = isDone(plan) ? seasonlens.elementsOf(replies.get(plan.key).finding) : [words];
    document.getElementById("tree-finding").replaceChildren(...shown);
  }

  async function show(next) {
    const mine = ++turn;
    plan = null;
    if (!next) return work();
    document.body.classList.add("filling");
    const keys = [...next.rows, ...next.sums, next].map(({ key }) => key);
    const unseen = keys.filter((key) => !replies.has(key));
    const kept = await seasonlens.jobs.kept(unseen);
    if (mine !== turn) return;
    for (const [k, reply] of kept.entries()) if (reply) replies.set(unseen[k], reply);
    for (const key of replies.keys()) if (!keys.includes(key)) replies.delete(key);
    [card, failure] = [document.getElementById("tree"), null];
    plan = card && next;
    if (plan) list();
    work();
  }

  async function workbook() {
    const { file } = await seasonlens.ask("_series/levels", { work: plan.work, ...whole() });
    return new Blob([Uint8Array.from(atob(file), (letter) => letter.charCodeAt(0))]);
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "tree-download" || !plan || !isDone(plan)) return;
    seasonlens.jobs
      .save(target, plan.stem, "all-levels.xlsx", workbook)
      .catch((error) => seasonlens.tell(error.message));
  });

  dash_clientside.tree = {
    show(next) {
      show(next).catch((error) => seasonlens.tell(error.message));
      return dash_clientside.no_update;
    },
  };
})();
