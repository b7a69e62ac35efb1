/* Keeping charts live: the gate behind pages/common/live.py, and requests that survive a lost worker. */

window.seasonlens = window.seasonlens || {};
window.dash_clientside = window.dash_clientside || {};

seasonlens.set = (id, props) => dash_clientside.set_props(id, props);
seasonlens.tell = (message) => seasonlens.set("message", { children: message });
seasonlens.prefix = () => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
seasonlens.triggeredBy = (property) =>
  (dash_clientside.callback_context.triggered || []).some((trigger) => trigger.prop_id === property);

(() => {
  const inFlight = new Set();

  /* `values` are the named inputs, a folded panel's click count if it is one, the busy flag and the last request. */
  seasonlens.gate = ({ name, names }, values) => {
    const [busy, last] = values.slice(-2);
    const replied = seasonlens.triggeredBy(`${name}-busy.data`) && !busy;
    if (replied || last == null) inFlight.delete(name);
    const closed = values.length > names.length + 2 && values[names.length] % 2 === 0;
    const given = values.slice(0, names.length);
    if (closed || inFlight.has(name) || given.some((value) => value == null)) return dash_clientside.no_update;
    const request = Object.fromEntries(names.map((key, k) => [key, given[k]]));
    if (JSON.stringify(request) === JSON.stringify(last)) return dash_clientside.no_update;
    inFlight.add(name);
    return request;
  };
})();

/* The counterpart of pages/common/form.py. */
seasonlens.sendChanges = (form, shown) => {
  if (!shown) return;
  const plain = (value) => JSON.stringify(value?.length === 0 ? null : (value ?? null));
  const controls = dash_clientside.callback_context.inputs_list[0].map(({ id, value }) => [id[form], value ?? null]);
  const changes = controls.filter(([key, value]) => plain(value) !== plain(shown[key]));
  if (changes.length) seasonlens.set(`${form}-changes`, { data: Object.fromEntries(changes) });
};

/* A callback depends on nothing but its request, so one that a worker dropped can simply be sent again. */
(() => {
  const PAUSES_MS = [200, 500, 1000, 2000, 4000, 8000, 15000];
  const LOST = "The server cannot be reached. Your work is kept in this tab: reload the page once the server is back.";
  const plainFetch = window.fetch;
  let pending = 0;

  async function persist(...request) {
    for (const pause of PAUSES_MS) {
      const response = await plainFetch(...request).catch(() => null);
      if (response?.status === 413) seasonlens.tell(await response.clone().text());
      if (response && ![502, 503, 504].includes(response.status)) return response;
      await new Promise((resume) => setTimeout(resume, pause));
    }
    seasonlens.tell(LOST);
    throw new Error(LOST);
  }

  seasonlens.persist = persist;

  function count(change) {
    pending += change;
    document.body.classList.toggle("working", pending > 0);
  }

  window.fetch = (...request) => {
    if (!String(request[0]).includes("_dash-update-component")) return plainFetch(...request);
    count(1);
    return persist(...request).finally(() => count(-1));
  };
})();
