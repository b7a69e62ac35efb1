/* Links in the browser: handing one out, and finding a series in one. workspace/actions/links.py writes and reads them. */

window.seasonlens = window.seasonlens || {};

(() => {
  const OWN_COMPUTER = /^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/;

  /* Any other fragment is a place on the page. */
  seasonlens.linkedData = () => (location.hash.startsWith("#data=") ? location.hash : undefined);

  /* It stays in the address until it has been answered. After that, a reload must not undo what the user has done. */
  seasonlens.dropFromAddress = (fragment) => {
    if (fragment === location.hash) history.replaceState(null, "", location.pathname + location.search);
  };

  // A link to the page that is open loads nothing.
  window.addEventListener("hashchange", () => {
    const fragment = seasonlens.linkedData();
    if (fragment) seasonlens.send({ do: "follow", fragment, passing: true });
  });

  /* A warning for a link to this page, if others could not open it. */
  seasonlens.ifOnlyLocal = () =>
    OWN_COMPUTER.test(location.hostname)
      ? `“${location.hostname}” leads everyone to their own computer. For a class, start Seasonlens with ` +
        "--host and this computer’s network address, and make the link there."
      : "";

  /* A page that comes from another computer without https has no navigator.clipboard. */
  function copyByCommand(text) {
    const fill = (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    return isCopied;
  }

  seasonlens.copy = (text, done) => {
    if (navigator.clipboard) navigator.clipboard.writeText(text).then(done, console.info);
    else if (copyByCommand(text)) done();
  };

  seasonlens.offerLink = (link, remark) => {
    const address = location.origin + location.pathname + link;
    const say = (lead) =>
      seasonlens.set("link-remark", { children: [lead, remark, seasonlens.ifOnlyLocal()].filter(Boolean).join(" ") });
    seasonlens.set("link", { children: address });
    say("Click the link to select all of it, then copy it.");
    seasonlens.copy(address, () => say("Copied."));
  };

  /* The link is dropped when the menu closes, since the settings may change before it is next opened. */
  document.addEventListener(
    "toggle",
    ({ target }) => {
      if (target.id !== "downloads" || target.open) return;
      for (const id of ["link", "link-remark"]) seasonlens.set(id, { children: null });
    },
    true,
  );
})();
