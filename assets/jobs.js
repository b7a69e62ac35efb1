/* The many small pieces of work on a file, which All series and Compare share. The browser keeps each answer under a key
that changes with all that it depends on, so the server need remember nothing. */

window.seasonlens = window.seasonlens || {};

(() => {
  const PAUSE_MS = 120;
  const PATIENCE_MS = 3000; // how long a job gives way to other users before it takes its turn
  const shelf = () => seasonlens.shelf("seasonlens-rows");
  const unkept = () =>
    seasonlens.tell("This browser does not let the page store results, so a reload will compute them again.");

  seasonlens.jobs = {
    kept: (keys) => Promise.all(keys.map((key) => shelf().get(key))).catch(() => unkept() ?? []),

    /* It gives nothing if the job is left before the server has had room for it. */
    async compute(route, body, key, isLeft) {
      for (const start = Date.now(); ; await seasonlens.pause(PAUSE_MS)) {
        const reply = await seasonlens.ask(`_series/${route}`, { ...body, patient: Date.now() - start < PATIENCE_MS });
        if (reply) shelf().put(key, reply).catch(unkept);
        if (reply || isLeft()) return reply;
      }
    },

    async save(button, stem, ending, write) {
      const label = button.textContent;
      if (button.ariaBusy) return; // a button that was disabled instead would lose the focus
      Object.assign(button, { ariaBusy: "true", textContent: "Writing…" });
      try {
        const contents = await seasonlens.working(write()); // the button may be in a menu that has closed
        const [href, download] = [URL.createObjectURL(contents), `${stem.replace(/\.[^.]*$/, "")}-${ending}`];
        Object.assign(document.createElement("a"), { href, download }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
      } finally {
        Object.assign(button, { ariaBusy: null, textContent: label });
      }
    },
  };
})();
