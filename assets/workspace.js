/* The browser's side of pages/shell/exchange.py. It keeps the record without looking into it, sends what the user does
in order, and shows what the server answers. */

window.seasonlens = window.seasonlens || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const KEY = "seasonlens-record";
  const UNKEPT = "This browser does not let the page store your work, so a reload will lose it. Save the analysis.";
  const latest = () => seasonlens.shelf("seasonlens-latest");
  let record = null;
  let queue = []; // of events, each with the file that it brings. The first is under way
  let page = null;
  let shown = new Map(); // what each property was last given, as JSON
  let isWorking = true; // until the page has started
  let isBehind = false; // whether the screen has missed a reply
  let onArrival = null; // an event that waits for the page that it is meant for

  const nameOf = (id, property) => `${typeof id === "string" ? id : JSON.stringify(id)} ${property}`;
  const plain = (value) => JSON.stringify(value?.length === 0 ? null : (value ?? null));

  /* Events that are still unanswered are kept too, so that a reload straight after one does not lose it. */
  function keep() {
    const unanswered = queue
      .filter(({ event, file }) => !file && !event.passing)
      .map(({ event, on }) => ({ event, on }));
    try {
      sessionStorage.setItem(KEY, JSON.stringify({ record, unanswered }));
      return true;
    } catch {
      seasonlens.tell(UNKEPT);
      return false;
    }
  }

  /* A browser that bars its storage is named by `keep`, at the first reply. */
  function recall() {
    try {
      return JSON.parse(sessionStorage.getItem(KEY) ?? "{}");
    } catch {
      return { isBarred: true };
    }
  }

  seasonlens.show = (id, properties) => {
    const changed = Object.entries(properties).filter(([name, value]) => shown.get(nameOf(id, name)) !== plain(value));
    for (const [name, value] of changed) shown.set(nameOf(id, name), plain(value));
    // Every property that is set costs a pass over all of Dash's components, and many have the right value already.
    const now = changed.length ? seasonlens.propertiesOf(id) : null;
    const needed = changed.filter(
      ([name, value]) => now && (name === "data" || name === "children" || plain(now[name]) !== plain(value)),
    );
    if (needed.length) seasonlens.set(id, Object.fromEntries(needed));
  };

  const showAgain = () => queue.push({ event: { do: "show", passing: true }, on: page.name });

  /* A message is not wiped by the answers to what the user did before they could read it. */
  function tell(message, { follows }) {
    if (message) for (const waiting of queue) waiting.follows = true;
    if (message || (message === "" && !follows)) seasonlens.tell(message);
  }

  function draw({ once, props }) {
    for (const [id, properties] of once) seasonlens.set(id, properties);
    for (const [id, properties] of props) seasonlens.show(id.startsWith("{") ? JSON.parse(id) : id, properties);
  }

  function carryOut({ asks, download, link, remark, goto }) {
    if (asks !== null) seasonlens.askAboutFile(asks);
    if (download) seasonlens.set("download", { data: download });
    if (link) seasonlens.offerLink(link, remark);
    if (goto && goto !== page.name) document.querySelector(`.to-${goto}`).click();
  }

  /* The files that the new record names are stored before anything else is done with it. */
  async function answerTo({ event: { passing, ...event }, on, file }) {
    const body = { record, page: on, event: file ? { ...event, upload: true } : event };
    const reply = await seasonlens.ask("_workspace", body, file ? [file] : []);
    if (file) seasonlens.files.hold(reply.digests[0], file);
    for (const [digest, contents] of Object.entries(reply.made)) seasonlens.files.hold(digest, contents);
    const isAwaited = queue.length === 1 && on === page.name;
    const [unkept] = await Promise.all([seasonlens.files.keep(reply.holds), isAwaited && seasonlens.drawAhead(reply)]);
    return { ...reply, unkept };
  }

  function take(reply, sent, visit) {
    const { event, on, file } = sent;
    // For the next tab's recent files. If the browser stores nothing, the user has been told.
    if (JSON.stringify(reply.record) !== JSON.stringify(record)) {
      latest().put("workspace", reply.record.workspace).catch(console.warn);
    }
    record = reply.record;
    // A reply is outdated if the user has already gone on. The last one shows it all.
    const isLatest = !queue.length && on === page.name && visit === page.visit && visit === seasonlens.visit();
    if (!isLatest) seasonlens.takeBackAhead();
    if (!isLatest && reply.asks) {
      // A question about a file is asked again, after what the user has done meanwhile.
      queue.push({ event: { ...event, digest: file ? reply.digests[0] : event.digest, passing: true }, on: page.name });
      return;
    }
    if (isLatest) draw(reply);
    isBehind = isLatest ? isBehind && !reply.props.length : true;
    // If another page is on its way, it will ask for itself.
    if (isBehind && !queue.length && page.visit === seasonlens.visit()) showAgain();
    tell(reply.message || reply.unkept || reply.message, sent);
    if (keep() && event.released && !reply.message) seasonlens.forgetRelease();
    if (event.fragment) seasonlens.dropFromAddress(event.fragment);
    if (reply.next && isLatest) {
      if (reply.goto) onArrival = reply.next;
      else seasonlens.send({ ...reply.next, passing: true });
    }
    carryOut(reply);
  }

  async function work() {
    isWorking = true;
    while (queue.length) {
      const [sent, { visit }] = [queue[0], page];
      const reply = await answerTo(sent).catch((error) => ({ error }));
      queue.shift();
      if (!reply.error) take(reply, sent, visit);
      else {
        if (record && sent.event.do !== "show") showAgain(); // so that the controls go back
        tell(reply.error.message, sent);
        if (record) keep();
      }
    }
    isWorking = false;
  }

  /* An event is `passing` if it changes nothing, and so need not be sent again after a reload. */
  seasonlens.send = (event, file) => {
    if (!page) return;
    queue.push({ event, on: page.name, file });
    if (record) keep();
    if (!isWorking) seasonlens.working(work());
  };

  /* Has the server give these properties again, whatever they were last given. */
  seasonlens.refresh = (names) => {
    shown = new Map([...shown].filter(([name]) => !names.test(name)));
    seasonlens.send({ do: "show", passing: true });
  };

  async function start() {
    const kept = recall();
    // A link is opened once: a reload must not undo what the user has done since. A lesson's address is its state.
    const query = location.search;
    if (query && (page.name !== "learn" || query.includes("example=")))
      history.replaceState(null, "", location.pathname + location.hash);
    const [handed, released] = await Promise.all([
      seasonlens.handedOver(query),
      kept.record || kept.isBarred ? null : seasonlens.leftByRelease(),
    ]);
    const earlier = kept.record ? null : await latest().get("workspace").catch(console.warn);
    const event = {
      do: "start",
      passing: true,
      query: handed ? "" : query,
      fragment: seasonlens.linkedData(),
      released: released?.stores,
      latest: earlier,
    };
    const opening = handed ? [{ event: { do: "read", name: "From Python" }, on: page.name, file: handed }] : [];
    queue = [{ event, on: page.name, file: released?.file }, ...(kept.unanswered ?? []), ...opening, ...queue];
    record = kept.record ?? null;
    await work();
    seasonlens.files.forgetOld();
    latest().forgetOld().catch(console.warn);
  }

  dash_clientside.workspace = {
    /* A page has been laid out, with empty controls. */
    arrive(arrived) {
      const isFirst = !page;
      if (arrived.visit === page?.visit) return dash_clientside.no_update;
      page = arrived;
      seasonlens.abandonOtherPages();
      shown = new Map([...shown].filter(([name]) => seasonlens.isInFrame(name.split(" ")[0])));
      if (isFirst) seasonlens.working(start());
      else seasonlens.send({ do: "show", ...(onArrival?.page === page.name && onArrival), passing: true });
      onArrival = null;
      return arrived.visit;
    },

    /* Dash reports the server's changes to a control like the user's. Only the user's differ from what was shown. */
    changed() {
      if (page?.visit !== seasonlens.visit()) return;
      for (const { id, value } of dash_clientside.callback_context.inputs_list.flat()) {
        const name = nameOf(id, "value");
        if (
          !shown.has(name) ||
          shown.get(name) === plain(value) ||
          !seasonlens.triggeredBy(name.replace(/ value$/, ".value"))
        )
          continue;
        const [[control, of]] = typeof id === "string" ? [[id]] : Object.entries(id);
        seasonlens.send({ do: "control", id: control, of, value: value ?? null, before: JSON.parse(shown.get(name)) });
        shown.set(name, plain(value));
        if (id === "lambda-slider") seasonlens.show("lam", { data: value });
      }
    },
  };

  document.addEventListener("click", ({ target }) => {
    const written = target.closest?.("[data-event]")?.dataset.event;
    if (!written) return;
    const event = JSON.parse(written);
    seasonlens.send(["download", "link", "task"].includes(event.do) ? { ...event, passing: true } : event);
  });

  // While a box holds text that has not been entered, Ctrl+Z is for that text.
  let isTyping = false;
  document.addEventListener("input", ({ inputType }) => {
    isTyping = Boolean(inputType);
  });
  document.addEventListener("focusout", () => {
    isTyping = false;
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter") isTyping = false;
    const letter = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
    if (isTyping || page?.name === "learn" || !(letter === "z" || (letter === "y" && event.ctrlKey))) return;
    event.preventDefault();
    seasonlens.send({ do: letter === "y" || event.shiftKey ? "redo" : "undo" });
  });
})();
