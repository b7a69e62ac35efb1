/* The table of all series: loading its script on demand, and drawing its cells. */

window.dash_clientside = window.dash_clientside || {};

dash_clientside.grid = {
  async load({ script, grid }) {
    if (!window.dash_ag_grid) {
      await new Promise((onload, reject) => {
        const onerror = () => reject(new Error("The table's script could not be loaded."));
        document.body.append(Object.assign(document.createElement("script"), { src: script, onload, onerror }));
      });
    }
    return grid;
  },
};

(() => {
  const element = (...parts) => React.createElement(...parts);
  const [WIDTH, HEIGHT] = [124, 25];

  /* For each stretch of half a pixel: the dates of its lowest and highest values, in order, or none in a gap. */
  function stretches(values) {
    const step = Math.ceil(values.length / (2 * WIDTH));
    return Array.from({ length: Math.ceil(values.length / step) }, (_, k) => {
      const dates = Array.from({ length: step }, (_, j) => k * step + j).filter((t) => Number.isFinite(values[t]));
      dates.sort((a, b) => values[a] - values[b]);
      return dates.length > 1 ? [dates[0], dates.at(-1)].sort((a, b) => a - b) : dates;
    });
  }

  /* The data and the adjusted series as two paths. They are the first two of the table's five packed columns. */
  function paths(packed) {
    const numbers = new Float64Array(Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0)).buffer);
    const length = numbers.length / 5;
    const finite = numbers.subarray(0, 2 * length).filter(Number.isFinite);
    const [low, high] = [Math.min, Math.max].map((pick) => finite.reduce((a, b) => pick(a, b)));
    const point = (value, t) =>
      `${((WIDTH * t) / (length - 1)).toFixed(1)},${((HEIGHT * (high - value)) / (high - low)).toFixed(1)}`;
    const path = (values) =>
      stretches(values)
        .flatMap((dates, k, all) => dates.map((t, j) => (j || all[k - 1]?.length ? "L" : "M") + point(values[t], t)))
        .join("");
    return [0, 1].map((k) => path(numbers.subarray(k * length, (k + 1) * length)));
  }

  window.dashAgGridComponentFunctions = {
    TwoLines({ data, colDef: { field } }) {
      const [first = "", second = ""] = data.words?.[field] ?? [field === "attention" ? "Waiting…" : ""];
      const mark = field === "name" && data.by_hand ? element("span", { className: "by-hand" }, "by hand") : null;
      const className =
        {
          attention: `two-lines wrapped attention-${data.faults ? "faulty" : (data.attention ?? "pending")}`,
          name: "two-lines wrapped",
        }[field] ?? "two-lines";
      const top = element(
        "div",
        { title: field === "name" ? data.name : undefined },
        mark,
        field === "name" ? data.name : first,
      );
      return element("div", { className }, top, element("div", null, second));
    },

    Picture({ data }) {
      const lines = React.useMemo(() => (data.packed ? paths(data.packed()) : []), [data.packed]);
      const drawn = lines.map((d, key) => element("path", { d, key }));
      const picture = element(
        "svg",
        { className: "picture", width: WIDTH, height: HEIGHT, "aria-hidden": true },
        drawn,
      );
      return element("div", { className: "two-lines" }, picture, element("div", null, data.words?.picture?.[0]));
    },
  };
})();
