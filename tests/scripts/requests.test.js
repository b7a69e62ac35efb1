const assert = require("node:assert/strict");
const { once } = require("node:events");
const { createServer } = require("node:http");
const { test } = require("node:test");
const { load, plain, turns } = require("./page.js");

const json = (data) => new Response(JSON.stringify(data));

test("a gate keeps one request in flight, sends the newest next, and starts afresh on a new page", () => {
  const page = load(["live"]);
  function gate(lam, replied = false) {
    page.dash_clientside.callback_context.triggered = replied ? [{ prop_id: "lead-busy.data" }] : [];
    return plain(page.seasonlens.gate({ name: "lead", names: ["lam"] }, [lam, false]));
  }
  const none = "no update";
  assert.deepEqual(
    [gate(null), gate(0), gate(1), gate(2), gate(2, true), gate(2, true)],
    [none, { lam: 0 }, none, none, { lam: 2 }, none],
  );
  page.components.page.data = { visit: "second" };
  assert.deepEqual(gate(2), { lam: 2 });
});

test("a request is broken off when its series or its page is left, but not when λ moves", async () => {
  const fetch = (_, { signal }) => new Promise((_, reject) => signal.addEventListener("abort", reject));
  const page = load(["live", "network"], { fetch });
  function gate(analysis, lam, replied = false) {
    page.dash_clientside.callback_context.triggered = replied ? [{ prop_id: "fan-busy.data" }] : [];
    return plain(page.seasonlens.gate({ name: "fan", names: ["analysis", "lam"] }, [analysis, lam, false]));
  }
  const body = JSON.stringify({ changedPropIds: ["fan-request.data"] });
  gate("first", 0);
  const reply = page.fetch("/_dash-update-component", { body });
  gate("first", 1);
  assert.equal(page.seasonlens.signalFor(body).aborted, false);
  gate("second", 1);
  assert.equal((await reply).status, 204);
  assert.deepEqual(gate("first", 0, true), { analysis: "first", lam: 0 });
  page.seasonlens.abandonOtherPages();
  assert.equal(page.seasonlens.signalFor(body).aborted, false);
  page.components.page.data = { visit: "second" };
  page.seasonlens.abandonOtherPages();
  assert.equal(page.seasonlens.signalFor(body).aborted, true);
});

test("a reply that has arrived can still be read after its request is broken off", async () => {
  const server = createServer((_, reply) => reply.end('"answer"')).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { seasonlens } = load(["live", "network"], { fetch });
  const stopper = new AbortController();
  const reply = await seasonlens.persist(`http://127.0.0.1:${server.address().port}`, { signal: stopper.signal });
  stopper.abort();
  server.close().closeAllConnections();
  assert.equal(await reply.json(), "answer");
});

test("a folded panel is drawn only while it is open", () => {
  const { seasonlens } = load(["live"]);
  const gate = (clicks) => plain(seasonlens.gate({ name: "panel", names: ["lam"] }, [1, clicks, false]));
  assert.deepEqual([gate(0), gate(1)], ["no update", { lam: 1 }]);
});

test("a request waits for a stopped server however long it takes, and says so meanwhile", async () => {
  let [knocks, said] = [0, ""];
  const fetch = async (url) => {
    if (url.endsWith("health")) knocks++;
    said ||= page.elements[0].textContent;
    if (knocks < 100) throw new TypeError("Failed to fetch");
    return json("answer");
  };
  const page = load(["live", "network"], { fetch });
  assert.equal(await (await page.seasonlens.post("route", {})).json(), "answer");
  assert.match(said, /cannot be reached/);
  assert.equal(page.elements[0].textContent, "");
});

test("a request that a healthy server always drops is given up", async () => {
  const fetch = async (url) => new Response("", { status: url.endsWith("health") ? 200 : 502 });
  await assert.rejects(load(["live", "network"], { fetch }).seasonlens.post("route", {}), /broke off/);
});

test("a file is sent only when the server needs it, or else is said to be lost", async () => {
  const bodies = [];
  const fetch = async (_, { body }) =>
    json([{ needs: "table" }, { needs: "gone" }, { done: true }][bodies.push(JSON.parse(body)) - 1]);
  const { seasonlens } = load(["live", "network"], { fetch });
  seasonlens.files = { get: async (digest) => ({ table: "contents" })[digest] };
  assert.deepEqual(await seasonlens.ask("route", {}), { done: true });
  assert.deepEqual(bodies, [
    { files: [], lost: [] },
    { files: ["contents"], lost: [] },
    { files: ["contents"], lost: ["gone"] },
  ]);
});

/* A page that has started, against a server whose replies the test gives one at a time. */
async function started(given = {}) {
  const asked = [];
  const fetch = (_, { body }) => new Promise((resolve) => asked.push({ ...JSON.parse(body), resolve }));
  const page = load(["live", "network", "workspace"], { fetch, ...given });
  const nothing = async () => null;
  Object.assign(page.seasonlens, {
    files: { keep: nothing, forgetOld: nothing },
    shelf: () => ({ get: nothing, put: nothing, forgetOld: nothing }),
    handedOver: nothing,
    linkedData() {},
    leftByRelease: nothing,
    drawAhead: nothing,
    takeBackAhead: nothing,
  });
  page.components.box = {};
  async function answer(record, value, more = {}) {
    await turns();
    const props = [["box", { value }]];
    asked.at(-1).resolve(json({ record, props, once: [], made: {}, holds: [], message: null, asks: null, ...more }));
    await turns();
  }
  function change(value) {
    page.components.box.value = value;
    page.dash_clientside.callback_context = {
      inputs_list: [{ id: "box", value }],
      triggered: [{ prop_id: "box.value" }],
    };
    page.dash_clientside.workspace.changed();
  }
  page.dash_clientside.workspace.arrive(page.components.page.data);
  await answer({ step: 0 }, "a");
  return { page, asked, answer, change };
}

test("the server's own change to a control is no event, and a refused change is put back", async () => {
  const { page, asked, answer, change } = await started();
  change("a");
  change("b");
  await answer({ step: 0 }, "a");
  assert.deepEqual(
    asked.map(({ event }) => event.value),
    [undefined, "b"],
  );
  assert.equal(page.components.box.value, "a");
});

test("events go in order, each with the record that the last one gave, and an outdated reply is not shown", async () => {
  const { page, asked, answer, change } = await started();
  change("b");
  change("c");
  await answer({ step: 1 }, "b");
  assert.equal(page.components.box.value, "c");
  await answer({ step: 2 }, "c");
  assert.deepEqual(
    asked.slice(1).map(({ record, event }) => [record.step, event.before, event.value]),
    [
      [0, "a", "b"],
      [1, "b", "c"],
    ],
  );
});

test("a refusal stays on screen though the next event succeeds, and a download leaves no reply unshown", async () => {
  const { page, asked, answer, change } = await started();
  change("b");
  page.seasonlens.send({ do: "download", passing: true });
  await answer({ step: 0 }, "a", { message: "Refused." });
  await answer({ step: 0 }, null, { message: "", props: [] });
  await answer({ step: 0 }, "a");
  assert.equal(asked.at(-1).event.do, "show");
  assert.deepEqual([page.components.message.children, page.components.box.value], ["Refused.", "a"]);
});

test("an unanswered event is sent again after a reload, and an answered one is not", async () => {
  const { page, answer, change } = await started();
  change("b");
  await answer({ step: 1 }, "b");
  change("c");
  const { asked } = await started({ sessionStorage: page.sessionStorage });
  assert.deepEqual(
    asked.map(({ event }) => event.value ?? event.do),
    ["start", "c"],
  );
  assert.equal(asked[0].record.step, 1);
});

test("Ctrl+Z undoes an action, unless text is being typed", async () => {
  const { page, asked, answer } = await started();
  const press = (key, more) => page.fire("keydown", { key, ctrlKey: key !== "Enter", preventDefault() {}, ...more });
  page.fire("input", { inputType: "insertText" });
  press("z");
  press("Enter");
  press("Z", { shiftKey: true });
  press("z");
  await answer({ step: 1 }, "a");
  assert.deepEqual(
    asked.map(({ event }) => event.do),
    ["start", "redo", "undo"],
  );
});

test("a plain list is built from components, and a name in it stays text", () => {
  const page = load(["live"]);
  page.document.createElement = (tag) => ({
    tag,
    setAttribute(name, value) {
      this[name] = value;
    },
    append(...children) {
      this.children = children;
    },
  });
  const button = { type: "Button", props: { children: "<b>x</b>", className: "remove", "data-event": "{}" } };
  const made = page.seasonlens.elementsOf([null, { type: "Li", props: { children: [button], className: "" } }]);
  assert.deepEqual(plain(made), [
    { tag: "li", children: [{ tag: "button", class: "remove", "data-event": "{}", children: ["<b>x</b>"] }] },
  ]);
});
