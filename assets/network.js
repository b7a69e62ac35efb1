/* Requests that outlast a lost worker or a stopped server. Each depends on nothing but itself, so it can be sent again. */

window.seasonlens = window.seasonlens || {};

seasonlens.prefix = () => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
seasonlens.pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

(() => {
  const UNANSWERED = [502, 503, 504];
  const KNOCK_EVERY_MS = 1000;
  // A request that a healthy server drops this often is itself the cause.
  const MOST_DROPS = 5;
  const AWAY = "The server cannot be reached. Your work is kept, and the page will go on by itself when it is back.";
  const DROPPED = "The server broke off this request again and again, so nothing was changed.";
  const plainFetch = window.fetch;
  const banner = Object.assign(document.createElement("p"), { id: "offline", role: "alert" });
  let [pending, waiting] = [0, null];

  const isUp = async () =>
    (await plainFetch(`${seasonlens.prefix()}health`, { cache: "no-store" }).catch(() => null))?.ok;

  async function untilBack() {
    banner.textContent = AWAY;
    do await seasonlens.pause(KNOCK_EVERY_MS);
    while (!(await isUp()));
    [banner.textContent, waiting] = ["", null];
  }

  /* The body is read here, since a server may stop in the middle of one, and a request may be broken off later. */
  async function attempt(request) {
    const response = await plainFetch(...request);
    const body = await response.arrayBuffer();
    return new Response(body.byteLength ? body : null, response);
  }

  seasonlens.persist = async (...request) => {
    for (let drops = 0; drops < MOST_DROPS; ) {
      const response = await attempt(request).catch(() => null);
      if (request[1]?.signal?.aborted) return new Response(null, { status: 204 }); // to Dash: change nothing
      if (response && !UNANSWERED.includes(response.status)) return response;
      if (!waiting && (await isUp())) {
        await seasonlens.pause(200 * ++drops);
      } else {
        waiting ??= untilBack();
        await waiting;
      }
    }
    throw new Error(DROPPED);
  };

  /* The page shows that it is working for as long as this promise is open. */
  seasonlens.working = (promise) => {
    const count = (change) => {
      pending += change;
      document.body.classList.toggle("working", pending > 0);
    };
    count(1);
    return promise.finally(() => count(-1));
  };

  seasonlens.post = async (route, body) => {
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await seasonlens.persist(`${seasonlens.prefix()}${route}`, request);
    if (!response.ok) throw new Error(await response.text());
    return response;
  };

  /* The server names each file that it lacks, and the request goes again with it. An empty reply gives null. */
  seasonlens.ask = async (route, body, files = []) => {
    const [sent, lost] = [[...files], []];
    for (;;) {
      const response = await seasonlens.post(route, { ...body, files: sent, lost });
      const reply = response.status === 204 ? null : await response.json();
      if (!reply?.needs) return reply;
      const contents = await seasonlens.files.get(reply.needs);
      if (contents && !sent.includes(contents)) sent.push(contents);
      else lost.push(reply.needs);
    }
  };

  async function callback([address, settings]) {
    try {
      const response = await seasonlens.persist(address, { ...settings, signal: seasonlens.signalFor(settings.body) });
      if (response.status === 413) seasonlens.tell(await response.clone().text());
      return response;
    } catch (error) {
      seasonlens.tell(error.message);
      throw error;
    }
  }

  window.fetch = (...request) =>
    String(request[0]).includes("_dash-update-component")
      ? seasonlens.working(callback(request))
      : plainFetch(...request);
  document.body.append(banner);
})();
