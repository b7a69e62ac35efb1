/* What is too large for session storage is kept in IndexedDB, for a week. */

window.seasonlens = window.seasonlens || {};

(() => {
  const KEPT_MS = 7 * 24 * 3600 * 1000;
  const connections = {};
  const done = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });

  async function store(name) {
    connections[name] ??= (async () => {
      const opening = indexedDB.open(name, 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("files").createIndex("time", "time");
      return done(opening);
    })();
    return (await connections[name]).transaction("files", "readwrite").objectStore("files");
  }

  seasonlens.shelf = (name) => ({
    get: async (key) => (await done((await store(name)).get(key)))?.file,
    put: async (key, file) => done((await store(name)).put({ file, time: Date.now() }, key)),
    async forgetOld(inUse = new Set()) {
      const files = await store(name);
      const old = await done(files.index("time").getAllKeys(IDBKeyRange.upperBound(Date.now() - KEPT_MS)));
      for (const key of old) if (!inUse.has(key)) files.delete(key);
    },
  });
})();
