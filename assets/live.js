/* What the scripts need of Dash, and the gate behind pages/common/live.py that keeps charts live. */

window.seasonlens = window.seasonlens || {};
window.dash_clientside = window.dash_clientside || {};

seasonlens.set = (id, props) => dash_clientside.set_props(id, props);
seasonlens.tell = (message) => seasonlens.set("message", { children: message });
seasonlens.remark = (children) => seasonlens.tell({ namespace: "dash_html_components", type: "Span", props: { className: "remark", children } });
// Dash may have laid out another page before any callback has heard of it.
seasonlens.visit = () => dash_component_api.getLayout("page")?.props?.data?.visit;
seasonlens.isInFrame = (id) => Boolean(document.getElementById(id)?.closest("header, aside, #lambda-bar, #refusal"));
seasonlens.triggeredBy = (property) =>
  (dash_clientside.callback_context.triggered || []).some((trigger) => trigger.prop_id === property);

(() => {
  // A class of the page says so too, by which the stylesheet can mark results that are about to be replaced.
  const flag = (name) => `awaiting-${name}`;
  const inFlight = document.body.classList;

  /* `values` are the named inputs, a folded panel's click count if it is one, the busy flag and the last request. */
  seasonlens.gate = ({ name, names }, values) => {
    const [busy, last] = values.slice(-2);
    const replied = seasonlens.triggeredBy(`${name}-busy.data`) && !busy;
    if (replied || last == null) inFlight.remove(flag(name));
    const closed = values.length > names.length + 2 && values[names.length] % 2 === 0;
    const given = values.slice(0, names.length);
    if (closed || inFlight.contains(flag(name)) || given.some((value) => value == null)) return dash_clientside.no_update;
    const request = Object.fromEntries(names.map((key, k) => [key, given[k]]));
    if (JSON.stringify(request) === JSON.stringify(last)) return dash_clientside.no_update;
    inFlight.add(flag(name));
    return request;
  };
})();
