/* Saving a chart as a picture that can go straight onto a slide: with its title, its units and its source. */

window.seasonlens = window.seasonlens || {};

(() => {
  const SLIDE = { width: 1120, height: 630 };
  const MUTED = "#5b6675";
  // Plotly reads labels as HTML, and a name must stay text.
  const asText = (words) => words.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const shortened = (words, most) => (words.length > most ? `${words.slice(0, most - 1)}…` : words);

  /* A chart over time whose axis has no title is in the series' own units. */
  seasonlens.forASlide = ({ data, layout }, title, { name, units, source }) => {
    const words = name ? `${shortened(name, 50)}: ${title[0].toLowerCase()}${title.slice(1)}` : title;
    const isInOwnUnits = layout.xaxis?.type === "date" && !layout.yaxis?.title?.text && units;
    const unitsTitle = isInOwnUnits && { title: { text: asText(units[0].toUpperCase() + units.slice(1)) } };
    const credit = {
      text: asText(source ? `Source: ${shortened(source, 90)} Adjusted with Seasonlens.` : "Source: Seasonlens."),
      ...{ xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", yshift: -52, showarrow: false },
      font: { size: 12, color: MUTED },
    };
    const heading = { text: asText(shortened(words, 100)), font: { size: 20 }, x: 0, xref: "paper" };
    return {
      data,
      layout: {
        ...layout,
        title: { ...heading, y: 1, yanchor: "top", pad: { t: 26 } },
        font: { ...layout.font, size: 14 },
        yaxis: { ...layout.yaxis, ...unitsTitle },
        annotations: [...(layout.annotations ?? []), credit],
        margin: { l: 84, r: Math.max(layout.margin?.r ?? 0, 40), t: 90, b: 84 },
      },
    };
  };

  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.(".save-chart");
    if (!button) return;
    const card = button.closest("figure");
    const title = card.dataset.title ?? card.querySelector(".chart-title").textContent;
    // A lesson has its own series, whatever file is in hand.
    const caption = card.closest(".on-learn") ? {} : JSON.parse(document.getElementById("origin").dataset.caption);
    const filename = `${caption.name?.slice(0, 60) ?? ""} ${title}`
      .toLowerCase()
      .replace(/[^\p{L}\p{N}\p{M}]+/gu, "-")
      .replace(/^-|-$/g, "");
    const figure = seasonlens.forASlide(card.querySelector(".js-plotly-plot"), title, caption);
    Plotly.downloadImage(figure, { ...SLIDE, format: button.value, filename, scale: button.value === "png" ? 2 : 1 });
  });
})();
