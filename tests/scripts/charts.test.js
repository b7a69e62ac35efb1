const assert = require("node:assert/strict");
const { test } = require("node:test");
const { load, plain } = require("./page.js");

const { seasonlens, dash_clientside } = load(["drag", "explore", "pages"]);
const same = (actual, expected) => assert.deepEqual(plain(actual), expected);

test("a drag moves between the two nearest fits, and keeps a gap a gap", () => {
  const curves = [{ sa: [0, null] }, { sa: [10, 5] }, { sa: [30, 7] }];
  const at = (lam) => seasonlens.curvesAt({ lambdas: [-1, 0, 1], curves }, lam).sa;
  same([-1, -0.5, 0.25, 1].map(at), [
    [0, null],
    [5, null],
    [15, 5.5],
    [30, 7],
  ]);
});

test("an axis holds the values in view, and a log axis only the positive ones", () => {
  same(seasonlens.rangeOf([[1000, 0, null, 100]], [1, 3]), [-8, 108]);
  same(seasonlens.rangeOf([[-5, 1, 10]], [0, 2], "log"), [-0.08, 1.08]);
  same(seasonlens.rangeOf([[null]], [0, 0]), [-1, 1]);
  same(seasonlens.rangeOf([[5, 5]], [0, 1]), [0, 10]);
});

test("the strip's ticks are round and within its range", () => {
  same(seasonlens.stripTicks({ range: [-3.2, 4.9], ticksuffix: "%" }), {
    tickvals: [-2, 0, 2],
    ticktext: ["−2%", "0%", "2%"],
  });
});

test("the dates in view are the last years, a zoom, or all if the zoom misses the series", () => {
  const dates = [2010, 2011, 2012, 2013, 2014].map((year) => `${year}-01-01`);
  const views = [0, 2, 10, ["2010-06-01", "2013-06-01"], ["1950-01-01", "1960-01-01"], null];
  same(
    views.map((view) => seasonlens.positionsInView(dates, view)),
    [
      [0, 4],
      [2, 4],
      [0, 4],
      [1, 3],
      [0, 4],
      [0, 4],
    ],
  );
});

test("a click moves the nearer end of a span", () => {
  same(seasonlens.spanEnds("2020-03", "", ""), ["2020-03", ""]);
  same(seasonlens.spanEnds("2019-03", "2020-03", ""), ["2019-03", "2020-03"]);
  same(seasonlens.spanEnds("2021-03", "2020-03", ""), ["2020-03", "2021-03"]);
  same(seasonlens.spanEnds("2020-07", "2020Q2", "2021Q4"), ["2020-07", "2021Q4"]);
});

test("a part's slider shows a moved λ unless it is held, and a way back only for the part's own", () => {
  const parts = [
    ["a", 0.2, false],
    ["b", 0.3, false],
    ["c", 1, true],
    ["d", 0.4, false],
  ];
  const moved = [
    ["b", 0, true],
    ["c", 0, false],
    ["d", 0, false],
  ];
  same(dash_clientside.compare.sliders(parts, moved), [
    [0.2, 0, 1, 0],
    [true, false, true, true],
  ]);
});

test("a chart for a slide names its series, and gives units only where they are the series' own", () => {
  const { seasonlens } = load(["saving"]);
  const caption = { name: "<b>a</b>", units: "tonnes", source: "An office." };
  const slide = (layout) => seasonlens.forASlide({ data: [], layout }, "Trend", caption).layout;
  const overTime = slide({ xaxis: { type: "date" }, yaxis: {} });
  same(
    [overTime.title.text, overTime.yaxis.title.text, overTime.annotations[0].text],
    ["&lt;b>a&lt;/b>: trend", "Tonnes", "Source: An office. Adjusted with Seasonlens."],
  );
  same(slide({ xaxis: { type: "date" }, yaxis: { title: { text: "%" } } }).yaxis, { title: { text: "%" } });
  same(slide({ xaxis: {}, yaxis: {} }).yaxis, {});
});

test("a click moves the nearer end of a span of days or weeks", () => {
  same(seasonlens.spanEnds("2020-03-04", "2020-03-02", "2020-03-20"), ["2020-03-04", "2020-03-20"]);
  same(seasonlens.spanEnds("2020-03-18", "2020-03-02", "2020-03-20"), ["2020-03-02", "2020-03-18"]);
  same(seasonlens.spanEnds("2020-04-30", "2020-W16", "2020-w30"), ["2020-04-30", "2020-w30"]);
});

test("a long series keeps its prominent dates and the ends of the view, and a short view every date", () => {
  const thinning = { prominence: [4, 0, 1, 0, 3, 0, 1, 0, 2, 0, 1, 4], beyond: 6, most: 5 };
  same(seasonlens.thinned(thinning, [0, 11]), [0, 4, 8, 11]);
  same(seasonlens.thinned(thinning, [1, 9]), [0, 1, 4, 9, 10]);
  same(seasonlens.thinned(thinning, [3, 6]), [2, 3, 4, 5, 6, 7]);
  const curves = [{ sa: [0, 2, 4] }, { sa: [10, 12, 14] }];
  same(seasonlens.curvesAt({ lambdas: [0, 1], curves }, 0.5, [0, 2]).sa, [5, 9]);
});
