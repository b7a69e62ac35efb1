/* What the scripts need of Dash, and the gate behind pages/common/live.py that keeps charts live. */

window.seasonlens = window.seasonlens || {};
window.dash_clientside = window.dash_clientside || {};

// Dash's dropdowns use names as the keys of plain objects. Without this accessor, "__proto__" is a name like any other.
Reflect.deleteProperty(Object.prototype, "__proto__");

/* The server's HTML components as plain elements. Text stays text. */
seasonlens.elementsOf = (node) => {
  if (Array.isArray(node)) return node.flatMap(seasonlens.elementsOf);
  if (!node?.props) return node == null ? [] : [String(node)];
  const { children, className, ...attributes } = node.props;
  const element = document.createElement(node.type.toLowerCase());
  for (const [name, value] of Object.entries({ ...attributes, class: className })) {
    if (value) element.setAttribute(name, value);
  }
  element.append(...seasonlens.elementsOf(children));
  return [element];
};

seasonlens.element = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

/* Each of Dash's components slows every step of a drag, so lists that can grow are kept from it. */
seasonlens.set = (id, props) => {
  const list = typeof id === "string" && document.getElementById(id);
  if (list?.dataset?.plain) list.replaceChildren(...seasonlens.elementsOf(props.children));
  else dash_clientside.set_props(id, props);
};
seasonlens.tell = (message) => seasonlens.set("message", { children: message });
seasonlens.remark = (children) =>
  seasonlens.tell({ namespace: "dash_html_components", type: "Span", props: { className: "remark", children } });
seasonlens.propertiesOf = (id) => dash_component_api.getLayout(id)?.props;
// Dash may have laid out another page before any callback has heard of it.
seasonlens.visit = () => seasonlens.propertiesOf("page")?.data?.visit;
seasonlens.isInFrame = (id) => Boolean(document.getElementById(id)?.closest("header, aside, #lambda-bar, #refusal"));
seasonlens.triggeredBy = (property) =>
  (dash_clientside.callback_context.triggered || []).some((trigger) => trigger.prop_id === property);

(() => {
  const sent = new Map(); // each gate's last request, the visit to a page that it was made on, and its way to stop

  /* The server stops work on a request once its connection closes. */
  function abandon(call) {
    call.request = "abandoned";
    call.stopper.abort();
  }

  seasonlens.abandonOtherPages = () => {
    for (const call of sent.values()) if (call.visit !== seasonlens.visit()) abandon(call);
  };

  /* For the body of a request by Dash, the signal that says if its gate has given up on it. */
  seasonlens.signalFor = (body) =>
    sent.get(body?.match?.(/"changedPropIds":\["([\w-]+)-request\.data"\]/)?.[1])?.stopper.signal;

  /* `values` are the named inputs, a folded panel's click count if it is one, and the busy flag. */
  seasonlens.gate = ({ name, names }, values) => {
    // A class says that a request is in flight, so that the stylesheet can fade what is about to be replaced.
    const [flags, inFlight, visit] = [document.body.classList, `awaiting-${name}`, seasonlens.visit()];
    const last = sent.get(name)?.visit === visit ? sent.get(name).request : null;
    const replied = seasonlens.triggeredBy(`${name}-busy.data`) && !values.at(-1);
    if (replied || !last) flags.remove(inFlight);
    const closed = values.length > names.length + 1 && values[names.length] % 2 === 0;
    const given = values.slice(0, names.length);
    const request = Object.fromEntries(names.map((key, k) => [key, given[k]]));
    // A reply for a λ that has been left is still worth drawing. One for another series or model is not.
    const subject = JSON.stringify(request.analysis);
    if (flags.contains(inFlight) && subject !== sent.get(name).subject) abandon(sent.get(name));
    if (closed || flags.contains(inFlight) || given.some((value) => value == null)) return dash_clientside.no_update;
    if (JSON.stringify(request) === last) return dash_clientside.no_update;
    flags.add(inFlight);
    sent.set(name, { visit, subject, request: JSON.stringify(request), stopper: new AbortController() });
    return request;
  };
})();
