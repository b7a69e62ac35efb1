"""Titles and "how to read this" for the charts that appear in more than one place."""

HELD = "λ is held at 1: the series has values<br>that cannot be transformed."
ADJUSTED = (
    "Adjusted series and 95% band",
    "The series without its seasonal and calendar effects, in its own units. The true adjusted value lies in the "
    "band 19 times in 20. Outliers stay in: ○ a spike, □ a level shift, △ a transitory change. So does a shaded "
    "span, which was disrupted. ◇ marks a lasting change in one season’s effect, which is taken out. For a "
    "balance, the dotted green line is its size, which λ refers to.",
)
UNADJUSTED = "Unadjusted"
EXPLORING = (
    " When you move λ, a strip shows what that changes: where its line leaves the blue band, λ matters more than "
    "the estimate’s own uncertainty. Drag across the chart to zoom, and double-click to go back. Over "
    "ten years of days are drawn by their highs, lows and outliers, until you zoom in."
)
PROFILE = (
    "Profile likelihood",
    "How well the model fits at each λ, measured from the best fit. Values of λ above the cut-off, in the shaded "
    "range, are compatible with the data.",
)
FAN = (
    "Fan plot",
    "The forward search fits the structural model to the best-fitting observations, then adds the others one at a "
    "time; weeks and days in blocks, which shrink to single dates at the end. Each curve tests one λ: inside the grey "
    "band (99%) it is acceptable, above it the data want a larger λ, and below it a smaller one. A late jump shows "
    "dates that sway the choice; hover to see which.",
)
SEASONS = (
    "Season counts",
    "How many dates of each season are in the structural model’s forward search at each step; for a long series, how "
    "many more or fewer than an even share. Weeks count by their month, and days by their weekday. A named line that "
    "lags is a season that fits badly at this λ and enters late; if it sways the fan plot, try the proportional "
    "search.",
)
RESIDUALS = (
    "Residuals",
    "The model’s errors in predicting each value from those before it, in standard deviations. They should look "
    "like noise, with nearly all between −2 and 2.",
)
AUTOCORRELATIONS = (
    "How strongly values some periods apart (the lag) go together. Bars inside the grey band could be chance."
)
