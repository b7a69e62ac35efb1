/* Popovers, and the accessible names that Dash's components have no property for. */

window.seasonlens = window.seasonlens || {};

/* The focus goes back to what opened it, or it would be lost with the closed contents. */
function closePopover(popover, takesFocus = popover.contains(document.activeElement)) {
  popover.open = false;
  if (takesFocus) popover.querySelector("summary").focus();
}

document.addEventListener("click", (event) => {
  const closer = event.target.closest(".close, .menu button:not(#make-link, .dash-dropdown, .hint)");
  // A dropdown's list is drawn outside the popover that holds it, and is gone by the time the click arrives.
  const inList = !event.target.isConnected || event.target.closest(".dash-dropdown-content");
  for (const popover of document.querySelectorAll(".popover[open]")) {
    if (popover.contains(closer) || !(inList || popover.contains(event.target))) closePopover(popover);
  }
});

document.addEventListener("keydown", (event) => {
  const popover = [...document.querySelectorAll(".popover[open]")].pop();
  if (event.key === "Enter" && event.target.matches("#reading input")) document.getElementById("apply-reading").click();
  if (event.key !== "Escape" || !popover || document.querySelector(".dash-dropdown-content")) return;
  closePopover(popover, true);
});

/* A link may lead to a section that is drawn only once the server has answered. Its page is scrolled there then. */
new MutationObserver(() => {
  const section =
    location.hash && !document.body.matches(".working") && document.getElementById(location.hash.slice(1));
  if (!section?.offsetHeight) return;
  section.scrollIntoView();
  history.replaceState(null, "", location.pathname + location.search);
}).observe(document.body, { attributeFilter: ["class"] });

/* One box shows whichever explanation was asked for, placed so that the window's edge cannot clip it. */
(() => {
  const box = Object.assign(document.createElement("p"), { id: "hint", role: "status" });
  let shown = null;

  function show(button) {
    if (shown) shown.ariaExpanded = "false";
    shown = button === shown ? null : button;
    box.textContent = shown?.value ?? "";
    if (!shown) return;
    shown.ariaExpanded = "true";
    const mark = shown.getBoundingClientRect();
    const below = mark.bottom + 6 + box.offsetHeight < innerHeight;
    box.style.left = `${Math.max(8, Math.min(mark.left - 20, innerWidth - box.offsetWidth - 16))}px`;
    box.style.top = `${below ? mark.bottom + 6 : mark.top - 6 - box.offsetHeight}px`;
  }

  document.body.append(box);
  document.addEventListener("click", ({ target }) => target === box || show(target.closest(".hint")));
  document.addEventListener("keydown", ({ key }) => ["Escape", "Tab"].includes(key) && show(null));
  document.addEventListener("scroll", () => shown && show(null), true);
})();

/* A few answers to choose from, where the user has just clicked. */
(() => {
  const menu = Object.assign(document.createElement("div"), { id: "which", role: "group", popover: "auto" });
  let pointer = { clientX: 0, clientY: 0 };

  seasonlens.askWhich = (question, answers) => {
    const buttons = Object.entries(answers).map(([textContent, answer]) => {
      const onclick = () => {
        menu.hidePopover();
        answer();
      };
      return Object.assign(document.createElement("button"), { textContent, onclick });
    });
    menu.ariaLabel = question;
    menu.replaceChildren(Object.assign(document.createElement("strong"), { textContent: question }), ...buttons);
    menu.showPopover();
    menu.style.left = `${Math.min(pointer.clientX + 8, innerWidth - menu.offsetWidth - 8)}px`;
    menu.style.top = `${pointer.clientY + 8}px`;
    buttons[0].focus();
  };

  document.body.append(menu);
  document.addEventListener(
    "pointerdown",
    (event) => {
      pointer = event;
    },
    true,
  );
})();

(() => {
  const UNNAMED = "[role=slider], .dash-input-element, .dash-options-list, input[type=file]";
  const each = (selector, mend) => document.querySelectorAll(selector).forEach(mend);
  let due = false;

  function mendControls() {
    due = false;
    each(`:is(${UNNAMED}):not([aria-label], label *)`, (control) => {
      control.ariaLabel =
        control.parentElement.closest("[role=group]")?.ariaLabel ?? (control.type === "file" ? "File" : "Options");
    });
    // Dash calls its radio buttons and checkboxes options of a list, which hides the real controls inside them.
    each(".dash-options-list[role=listbox]", (list) => (list.role = "group"));
    each(".dash-options-list-option:is([role], [aria-selected])", (label) => (label.role = label.ariaSelected = null));
    // It also tabs to a hidden stand-in for each dropdown. Without the stand-in, the dropdown itself is reached.
    each(".dash-dropdown-focus-target:not([disabled])", (standIn) => {
      const dropdown = standIn.nextElementSibling;
      const name = dropdown.closest(".field")?.querySelector(".field-name");
      standIn.disabled = true;
      dropdown.tabIndex = 0;
      if (!name) return;
      dropdown.ariaLabel = name.textContent; // for browsers that cannot label by elements
      dropdown.ariaLabelledByElements = [name, ...(dropdown.ariaLabelledByElements ?? [])];
    });
  }

  new MutationObserver((changes) => {
    if (due || changes.every(({ target }) => target instanceof SVGElement)) return;
    due = true;
    setTimeout(mendControls, 60);
  }).observe(document.documentElement, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });
})();
