/* The user's file stays in the browser. It is too large for session storage, so IndexedDB keeps it for a week. */

window.dash_clientside = window.dash_clientside || {};

(() => {
  const set = (id, props) => dash_clientside.set_props(id, props);
  const tell = (message) => set("message", { children: message });
  const files = () => seasonlens.shelf("seasonlens");

  async function recall(source) {
    if (source.example) return { token: source.token, example: source.example };
    return (await files().get(source.token)) ?? null;
  }

  const unkept = () => tell("This browser does not let the page store files, so a reload will keep only the series on screen.");

  function send(name, contents) {
    const token = crypto.getRandomValues(new Uint32Array(4)).join("-");
    set("incoming", { data: { token, name: name.slice(0, 200), contents } });
  }

  function sendFile(file) {
    const reader = new FileReader();
    reader.onload = () => send(file.name, reader.result);
    reader.readAsDataURL(file);
  }

  function tooLarge(file) {
    const limit = Number(document.getElementById("app").dataset.largestFile);
    const megabytes = (bytes) => Math.ceil(bytes / 2 ** 20);
    if (file?.size > limit) tell(`The file has ${megabytes(file.size)} MB, and the limit is ${megabytes(limit)} MB. Save only the series you need.`);
    return file?.size > limit;
  }

  /* Checked before dcc.Upload sees the file: it would read the whole of it, or else refuse it in silence. */
  for (const kind of ["drop", "change"]) {
    const refuseIfLarge = (event) => {
      if (!tooLarge((event.dataTransfer ?? event.target).files?.[0])) return;
      event.preventDefault();
      event.stopPropagation();
      if (kind === "change") event.target.value = "";
    };
    window.addEventListener(kind, refuseIfLarge, true);
  }

  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    const file = text.trim() ? new File([text], "Pasted table") : event.clipboardData.files[0];
    if (event.target.closest?.("input, textarea") || !file || tooLarge(file)) return;
    sendFile(file);
  });

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  const MARKS = { d: "date", v: "value" };

  /* A few of the sheet's cells, under a spreadsheet's letters and numbers, with the dates and values marked. */
  function excerptView({ rows, columns, texts, marks }) {
    const skipsRows = (r) => r > 0 && rows[r] > rows[r - 1] + 1;
    const cell = (text, mark) => element("td", MARKS[mark] ? { className: MARKS[mark], title: `Read as a ${MARKS[mark]}` } : {}, text);
    const line = (number, r) =>
      element("tr", skipsRows(r) ? { className: "after-gap" } : {}, element("th", { scope: "row" }, number), ...texts[r].map((text, c) => cell(text, marks[r][c])));
    const letters = element("tr", {}, element("td", {}), ...columns.map((letter) => element("th", { scope: "col" }, letter)));
    const table = element("table", {}, element("thead", {}, letters), element("tbody", {}, ...rows.map(line)));
    const key = marks.join("").trim()
      ? ["Some of the file’s cells. Marked are those read as ", element("span", { className: "date" }, "dates"), " and as ", element("span", { className: "value" }, "values"), "."]
      : ["The file’s first cells."];
    return [element("p", {}, ...key), element("div", { className: "preview", tabIndex: 0, role: "group", ariaLabel: "The file’s cells" }, table)];
  }

  let booted = false;

  dash_clientside.files = {
    async boot() {
      if (booted) return;
      booted = true;
      const query = location.search;
      // A link is opened once: a reload must not undo what the user has done since.
      if (query) history.replaceState(null, "", location.pathname);
      const source = JSON.parse(sessionStorage.getItem("source"));
      if (source) set("file", { data: await recall(source).catch(unkept) });
      // seasonlens.explore(y) hands its data over as a file.
      const handed = new URLSearchParams(query).get("open");
      const reply = handed && (await fetch(`${seasonlens.prefix()}_handed/${encodeURIComponent(handed)}`));
      const found = reply && reply.ok && !reply.headers.get("Content-Type").includes("html");
      set("boot", { data: found ? "handed over" : query });
      if (found) sendFile(new File([await reply.blob()], "From Python"));
      // Nothing depends on this, and a browser that has no storage says so when a file is to be kept.
      for (const shelf of [files(), seasonlens.shelf("seasonlens-rows")]) shelf.forgetOld().catch(console.warn);
    },

    receive(contents, name) {
      if (contents == null) return;
      send(name, contents);
      set("upload", { contents: null }); // or the same file could not be chosen twice
    },

    /* A file replaces the one in hand only once the server has been able to read it. */
    keep(source, incoming, file) {
      if (!source || source.token === file?.token) return;
      if (source.example) set("file", { data: { token: source.token, example: source.example } });
      if (source.token !== incoming?.token) return;
      set("file", { data: incoming });
      files().put(incoming.token, incoming).catch(unkept);
    },

    /* The file goes to the server again only if the user, not the server, changed the picker. */
    pick(column, source, byHand) {
      if (column == null || column === source?.column) return;
      set("picked", { data: { column, settings: seasonlens.settingsByHand(byHand, source, column) } });
    },

    ask({ open, excerpt }) {
      const preview = document.getElementById("reading");
      document.getElementById("reading-cells").replaceChildren(...(excerpt?.rows.length ? excerptView(excerpt) : []));
      preview.open = open;
      if (open) setTimeout(() => preview.querySelector(".question input")?.focus(), 100);
    },

    /* The link is dropped when the menu is next opened, by when the settings may have changed. */
    link(made) {
      if (!seasonlens.triggeredBy("link-query.data")) return null;
      const address = location.origin + location.pathname + made.query;
      navigator.clipboard?.writeText(address).then(() => set("link", { title: "Copied" }), console.info);
      return address;
    },
  };
})();
