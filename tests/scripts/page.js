/* Runs scripts of assets/ against just enough of a browser and of Dash. */

const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const vm = require("node:vm");

function classList() {
  const names = new Set();
  return {
    add: (name) => names.add(name),
    remove: (name) => names.delete(name),
    contains: (name) => names.has(name),
    toggle: (name, on) => (on ? names.add(name) : names.delete(name)),
  };
}

/* `page.components` holds each component's properties by id, and `page.fire` sends an event to the document. */
exports.load = (scripts, given = {}) => {
  const [listeners, stored, elements] = [[], new Map(), []];
  const components = { page: { data: { name: "explore", visit: "first" } }, message: {} };
  const page = {
    components,
    elements,
    fire: (kind, event) => listeners.filter(([each]) => each === kind).map(([, listener]) => listener(event)),
    console,
    AbortController,
    Response,
    setTimeout: (resume) => setImmediate(resume),
    clearTimeout() {},
    MutationObserver: class {},
    location: { search: "", pathname: "/" },
    sessionStorage: { getItem: (key) => stored.get(key) ?? null, setItem: (key, value) => stored.set(key, value) },
    document: {
      body: { classList: classList(), append: (element) => elements.push(element) },
      addEventListener: (kind, listener) => listeners.push([kind, listener]),
      createElement: () => ({}),
      getElementById: (id) => (id === "_dash-config" ? { textContent: '{"requests_pathname_prefix": "/"}' } : null),
    },
    dash_component_api: { getLayout: (id) => components[id] && { props: components[id] } },
    dash_clientside: {
      no_update: "no update",
      callback_context: {},
      set_props: (id, properties) => Object.assign(components[id], properties),
    },
    ...given,
  };
  page.window = page;
  vm.createContext(page);
  for (const name of scripts)
    vm.runInContext(readFileSync(join(__dirname, "../../assets", `${name}.js`), "utf8"), page);
  return page;
};

/* Objects from the page's realm have other prototypes, which a strict comparison would mind. */
exports.plain = (value) => JSON.parse(JSON.stringify(value));

exports.turns = async (count = 30) => {
  for (let k = 0; k < count; k++) await new Promise(setImmediate);
};
