/* The lessons' client-side callbacks. */

window.dash_clientside = window.dash_clientside || {};

dash_clientside.learn = (() => {
  // Some browsers refuse more than a few changes of address a second.
  const RESTING_MS = 300;
  let due = null;

  function writeAddress() {
    if (due?.path === location.pathname) history.replaceState(null, "", `?${due.query}`);
    clearTimeout(due?.timer);
    due = null;
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "copy-link") return;
    writeAddress();
    const told = (words) => seasonlens.remark(`${words} ${location.href}`);
    told("The link to this lesson:");
    seasonlens.copy(location.href, () => told("Copied:"));
  });

  return {
    reveal(clicks, reveals) {
      const round = reveals + (clicks ? 1 : 0);
      if (clicks) seasonlens.set("lesson-reveals", { data: round });
      return round % 2 ? "New series" : "Reveal";
    },

    plant([click], lesson) {
      if (click && lesson === "one-bad-month")
        seasonlens.set("lesson-control", {
          value: click.points.find((point) => point.curveNumber === 0)?.pointIndex ?? 0,
        });
    },

    /* A lesson's address holds where its controls stand, so a reload and a link show the same. */
    address(value, round, key) {
      clearTimeout(due?.timer);
      const query = new URLSearchParams({ [key]: value, ...(round && { round }) });
      due = { path: location.pathname, query, timer: setTimeout(writeAddress, RESTING_MS) };
    },
  };
})();
