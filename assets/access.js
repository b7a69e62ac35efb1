/* Popovers, saving charts, and the accessible names that Dash's components have no property for. */

document.addEventListener("click", (event) => {
  const closer = event.target.closest(".close, .menu button:not(#make-link)");
  // A dropdown's list is drawn outside the popover that holds it, and is gone by the time the click arrives.
  const inList = !event.target.isConnected || event.target.closest(".dash-dropdown-content");
  for (const popover of document.querySelectorAll(".popover[open]")) {
    if (popover.contains(closer) || !(inList || popover.contains(event.target))) popover.open = false;
  }
});

document.addEventListener("keydown", (event) => {
  const popover = [...document.querySelectorAll(".popover[open]")].pop();
  if (event.key === "Enter" && event.target.matches("#reading input")) document.getElementById("apply-reading").click();
  if (event.key !== "Escape" || !popover || document.querySelector(".dash-dropdown-content")) return;
  popover.open = false;
  popover.querySelector("summary").focus();
});

/* An explanation is placed by script, so that neither the side panel nor the window's edge can clip it. */
document.addEventListener(
  "toggle",
  ({ target }) => {
    if (!target.matches(".hint[open]")) return;
    const [mark, words] = [target.querySelector("summary").getBoundingClientRect(), target.querySelector("p")];
    const below = mark.bottom + 6 + words.offsetHeight < innerHeight;
    words.style.left = `${Math.max(8, Math.min(mark.left - 20, innerWidth - words.offsetWidth - 16))}px`;
    words.style.top = `${below ? mark.bottom + 6 : mark.top - 6 - words.offsetHeight}px`;
  },
  true,
);
document.addEventListener("scroll", () => document.querySelectorAll(".hint[open]").forEach((hint) => (hint.open = false)), true);

document.addEventListener("click", (event) => {
  const button = event.target.closest(".save-chart");
  if (!button) return;
  const card = button.closest("figure");
  const filename = card.querySelector(".chart-title").textContent.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  const plot = card.querySelector(".js-plotly-plot");
  Plotly.downloadImage(plot, { format: button.value, filename, width: plot.offsetWidth, height: plot.offsetHeight, scale: button.value === "png" ? 2 : 1 });
});

(() => {
  const UNNAMED = "[role=slider], .dash-input-element, [role=listbox], [role=radiogroup], input[type=file]";
  let due = false;

  function nameControls() {
    due = false;
    for (const control of document.querySelectorAll(`:is(${UNNAMED}):not([aria-label], label *)`)) {
      control.setAttribute("aria-label", control.closest("[role=group]")?.ariaLabel ?? (control.type === "file" ? "File" : "Options"));
    }
  }

  new MutationObserver((changes) => {
    if (due || changes.every(({ target }) => target instanceof SVGElement)) return;
    due = true;
    setTimeout(nameControls, 60);
  }).observe(document.documentElement, { childList: true, subtree: true });
})();
