/* The user's files stay in the browser. They are too large for session storage, so IndexedDB keeps them. */

window.seasonlens = window.seasonlens || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const UNKEPT = "This browser does not let the page store files, so after a reload you must upload them again.";
  const shelf = () => seasonlens.shelf("seasonlens");
  const tell = (message) => seasonlens.tell(message);
  const arrived = new Map(); // those that are not on the shelf: refused, asked about, or not yet stored
  const [inUse, unkept] = [new Set(), new Set()];

  /* By their digests, which the server works out. */
  seasonlens.files = {
    get: async (digest) => arrived.get(digest) ?? (await shelf().get(digest).catch(console.warn)),

    hold: (digest, contents) => arrived.set(digest, contents),

    /* Gives a message for the user if a file cannot be stored. */
    async keep(digests) {
      let fault = "";
      for (const digest of digests) {
        inUse.add(digest);
        if (!arrived.has(digest) || unkept.has(digest)) continue;
        try {
          await shelf().put(digest, arrived.get(digest));
          arrived.delete(digest);
        } catch {
          unkept.add(digest);
          fault = UNKEPT;
        }
      }
      return fault;
    },

    /* Nothing depends on this, and a browser that has no storage says so when a file is to be kept. */
    forgetOld() {
      for (const each of [shelf(), seasonlens.shelf("seasonlens-rows")]) each.forgetOld(inUse).catch(console.warn);
    },
  };

  const encoded = (blob) =>
    new Promise((resolve, reject) => {
      const reader = Object.assign(new FileReader(), {
        onload: () => resolve(reader.result),
        onerror: () => reject(reader.error),
      });
      reader.readAsDataURL(blob);
    });

  const sendFile = (event, name, contents) => seasonlens.send({ do: event, name: name.slice(0, 200) }, contents);

  /* Files that come together go as one, in the form that models/storage/spc/opening.py reads. */
  async function sendTogether(event, names, contents) {
    const files = names.map((name, k) => [name, contents[k]]).sort(([a], [b]) => (a < b ? -1 : 1));
    const specifications = names.filter((name) => /\.spc$/i.test(name));
    const title =
      specifications.length === 1 ? specifications[0] : `${specifications.length || names.length} X-13 files`;
    const bundle = new Blob([JSON.stringify({ "seasonlens-files": Object.fromEntries(files) })]);
    if (!tooLarge(bundle)) sendFile(event, title, await encoded(bundle));
  }

  seasonlens.receive = (id, event, given, named) => {
    const [contents, names] = [[given ?? []].flat(), [named].flat()];
    if (!contents.length) return;
    if (contents.length === 1) sendFile(event, names[0], contents[0]);
    else seasonlens.working(sendTogether(event, names, contents)).catch((error) => tell(error.message));
    seasonlens.set(id, { contents: null }); // or the same file could not be chosen twice
  };

  /* seasonlens.explore(y) hands its data over as a file. */
  seasonlens.handedOver = async (query) => {
    const token = new URLSearchParams(query).get("open");
    const reply = token && (await fetch(`${seasonlens.prefix()}_handed/${encodeURIComponent(token)}`));
    return reply?.ok && !reply.headers.get("Content-Type").includes("html") ? encoded(await reply.blob()) : null;
  };

  function tooLarge(file) {
    const limit = Number(document.getElementById("app").dataset.largestFile);
    const megabytes = (bytes) => Math.ceil(bytes / 2 ** 20);
    if (file?.size > limit)
      tell(
        `The file has ${megabytes(file.size)} MB, and the limit is ${megabytes(limit)} MB. Save only the series you need.`,
      );
    return file?.size > limit;
  }

  /* Checked before dcc.Upload sees the file: it would read the whole of it, or else refuse it in silence. */
  for (const kind of ["drop", "change"]) {
    const refuseIfLarge = (event) => {
      const files = [...((event.dataTransfer ?? event.target).files ?? [])];
      if (!tooLarge({ size: files.reduce((total, file) => total + file.size, 0) })) return;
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
    seasonlens.working(encoded(file)).then(
      (contents) => sendFile("read", file.name, contents),
      (error) => tell(error.message),
    );
  });

  const element = (...given) => seasonlens.element(...given);

  const MARKS = { d: "date", v: "value" };

  /* A few of the sheet's cells, under a spreadsheet's letters and numbers, with the dates and values marked. */
  function excerptView({ rows, columns, texts, marks }) {
    const skipsRows = (r) => r > 0 && rows[r] > rows[r - 1] + 1;
    const cell = (text, mark) =>
      element("td", MARKS[mark] ? { className: MARKS[mark], title: `Read as a ${MARKS[mark]}` } : {}, text);
    const line = (number, r) =>
      element(
        "tr",
        skipsRows(r) ? { className: "after-gap" } : {},
        element("th", { scope: "row" }, number),
        ...texts[r].map((text, c) => cell(text, marks[r][c])),
      );
    const letters = element(
      "tr",
      {},
      element("td", {}),
      ...columns.map((letter) => element("th", { scope: "col" }, letter)),
    );
    const table = element("table", {}, element("thead", {}, letters), element("tbody", {}, ...rows.map(line)));
    const key = marks.join("").trim()
      ? [
          "Some of the file’s cells. Marked are those read as ",
          element("span", { className: "date" }, "dates"),
          " and as ",
          element("span", { className: "value" }, "values"),
          ".",
        ]
      : ["The file’s first cells."];
    return [
      element("p", {}, ...key),
      element("div", { className: "preview", tabIndex: 0, role: "group", ariaLabel: "The file’s cells" }, table),
    ];
  }

  const preview = () => document.getElementById("reading");

  seasonlens.askAboutFile = (open) => {
    preview().open = open;
    if (open) setTimeout(() => preview().querySelector(".question input")?.focus(), 100);
  };

  /* Once it is closed, the panel goes back to how the file in hand is read, whatever was asked or typed in it. */
  document.addEventListener(
    "toggle",
    ({ target }) => target === preview() && !target.open && seasonlens.refresh(/^(reading-|excerpt|apply-reading)/),
    true,
  );

  dash_clientside.files = {
    excerpt(excerpt) {
      document.getElementById("reading-cells").replaceChildren(...(excerpt?.rows.length ? excerptView(excerpt) : []));
    },

    read(_, file) {
      const controls = dash_clientside.callback_context.states_list[1];
      const answers = Object.fromEntries(controls.map(({ id, value }) => [id.reading, value ?? null]));
      seasonlens.send({ do: "read", answers, ...JSON.parse(file) });
    },
  };
})();
