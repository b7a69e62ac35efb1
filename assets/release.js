/* Gathering what release 0.2 left in this tab. workspace/migration.py makes sense of it. */

window.seasonlens = window.seasonlens || {};

(() => {
  const STORES =
    /^(analysis|lam|source|by-hand|ticked|pinned|pinned-model|dates-in-view|beside)(-timestamp)?$|^applied |^_dash_persistence\./;
  const keys = () => Object.keys(sessionStorage).filter((key) => STORES.test(key));

  seasonlens.leftByRelease = async () => {
    if (!sessionStorage.getItem("analysis") || !sessionStorage.getItem("source")) return null;
    const session = Object.fromEntries(keys().map((key) => [key, sessionStorage.getItem(key)]));
    const { token } = JSON.parse(session.source);
    // Without its storage, that release too kept only the series on screen.
    const recall = (shelf, key) => key && seasonlens.shelf(shelf).get(key).catch(console.warn);
    const [file, applied] = await Promise.all([
      recall("seasonlens", token),
      recall("seasonlens-rows", session[`applied ${token}`]),
    ]);
    return { stores: { session, applied }, file: file?.contents };
  };

  seasonlens.forgetRelease = () => {
    for (const key of keys()) sessionStorage.removeItem(key);
  };
})();
