#include "examples/drv-examples.h"

const DrvExample drv_examples[] = {
  { N_ ("Airline passengers"),
    N_ ("The seasonal swings grow with the traffic, and the seasonal panel has to chase them. Turn "
        "on logs and watch it settle, then compare the residual tests."),
    "airline", "structural --y passengers --slope stochastic" },
  { N_ ("The Nile at Aswan"),
    N_ ("The river’s flow drops in 1899. Click that year and add a level shift: the level’s "
        "variance falls to zero, because one break explains all of its movement."),
    "nile", "structural --y flow" },
  { N_ ("The British seat-belt law"),
    N_ ("Belts became compulsory in February 1983. Read the law’s effect under Estimates, then "
        "drag its marker a few months either way and watch the likelihood fall."),
    "seatbelts",
    "structural --y drivers --log --x log(petrol_price) --intervention level@1983-02" },
  { N_ ("Road deaths, by hand"),
    N_ ("The monitor has raised flags where the forecasts failed. Click the one at February 1983 "
        "to intervene, then drag the trend’s slider and watch the level remember more, or less."),
    "seatbelts", "discount --y drivers --log --monitor report" },
  { N_ ("British gas, the Bayesian way"),
    N_ ("Natural gas changed the seasonal pattern in 1970. Under Estimates, the posterior shows "
        "what the data says about each factor. Then choose the chart “Methods compared”."),
    "uk-gas",
    "discount --y gas --log --slope stochastic --intervention discount@1970-Q3 --estimate "
    "adaptive" },
  { N_ ("Interest rates and inflation"),
    N_ ("How strongly do interest rates answer inflation? Only around 1981 does the coefficient "
        "reach the one number that least squares gives. Switch to Filtered to see what was known "
        "at the time."),
    "us-macro", "tvp --y tbilrate --x infl --x unemp --constant unemp" },
  { N_ ("Box and Jenkins’s airline model"),
    N_ ("Two parameters forecast years of traffic. Look at the fan under Forecast, then let the "
        "orders be chosen for you and try a runner-up."),
    "airline", "arima --y passengers --log --order 0,1,1 --seasonal-order 0,1,1" },
  { N_ ("Before modelling: US output"),
    N_ ("The correlogram dies away slowly, and the tests find a unit root. Add a difference, and "
        "look again."),
    "us-macro", "describe --y realgdp --log --deterministic trend" },
  { N_ ("Hamilton’s recessions"),
    N_ ("Without being told any dates, the model shades the US recessions. Compare the smoothed "
        "probabilities with the filtered ones, and read how long each regime lasts."),
    "hamilton-gnp", "markov --y growth --ar 4 --variance common" },
  { N_ ("Breaks in the real interest rate"),
    N_ ("Bai and Perron found that the US real rate jumps between levels. Change the number of "
        "breaks, and see which dates stay."),
    "us-real-interest", "break --y rate --breaks auto --variance common" },
  { N_ ("Output, consumption, investment"),
    N_ ("Each panel traces one shock’s effect on one series. Pin this fit, then move a series up "
        "the list: the order decides which shock acts first."),
    "us-macro",
    "var --y 100*diff(log(realgdp)) --y 100*diff(log(realcons)) --y 100*diff(log(realinv)) --lags "
    "2 --bootstrap 999" },
  { N_ ("Danish money demand"),
    N_ ("Johansen and Juselius found one long-run relation among money, income and two interest "
        "rates. Follow the tests under Estimates, then try another rank."),
    "denmark",
    "vecm --y lrm --y lry --y ibo --y ide --lags 2 --rank 1 --deterministic restricted-const "
    "--seasonal-dummies" },
  { N_ ("Business cycles in investment"),
    N_ ("A damped cycle of six or seven years rides on the trend. Turn the cycle off and see what "
        "becomes of the residuals."),
    "us-macro", "structural --y 100*log(realinv) --slope stochastic --seasonal none --cycle" },
  { N_ ("X-11 on air travel"),
    N_ ("The seasonal factors drift from year to year. Add a structural analysis of the same "
        "series, and compare the two."),
    "airline", "x11 --y passengers", TRUE },
  { N_ ("Is the Nile’s mean stable?"),
    N_ ("Choose the chart “Stability”: the cumulative sum of the recursive residuals leaves its "
        "bounds. Under More options, end the sample in 1898, and it stays inside."),
    "nile", "recursive --y flow", TRUE },
  { N_ ("Two kinds of eruption"),
    N_ ("Old Faithful’s eruptions are either short or long, as the chart “The mixture” shows. Try "
        "a third regime, and see whether "
        "the data supports it."),
    "old-faithful", "mixture --y eruptions", TRUE },
  { N_ ("Okun’s law, with a threshold"),
    N_ ("Unemployment answers output differently when it is already rising. Choose the chart "
        "“Transition function”, then make the threshold sharp."),
    "us-macro", "threshold --y diff(unemp) --x 100*diff(log(realgdp)) --z lag(diff(unemp),1)",
    TRUE },
  { N_ ("The DAX as a fund"),
    N_ ("Which other markets does the German index behave like? The weights drift, but stay "
        "positive and sum to one. Choose Edit the Equations to see how that is written."),
    "eu-stock-returns", "custom --template style --y dax --x smi --x cac --x ftse" },
  { N_ ("Trend times seasonal: air travel"),
    N_ ("The seasonal factor multiplies the trend, so the swings grow without taking logs. Compare "
        "it with a structural model in logs."),
    "airline", "custom --template multiplicative --y passengers", TRUE },
  { N_ ("Bounded level: real interest"),
    N_ ("The level must stay between the dashed lines. Lower the upper bound to 5, and watch the "
        "1980s press against it."),
    "us-macro", "custom --template bounded-level --y realint --lower -4 --upper 8 --from 1959-Q2",
    TRUE },
  { N_ ("Stochastic volatility: the DAX"),
    N_ ("Calm and stormy spells come in runs. Switch to the particle filter, which reads the "
        "returns themselves, and watch the volatility’s band narrow."),
    "eu-stock-returns", "custom --template volatility --y dax", TRUE },
  { N_ ("Smoothing spline: the Nile"),
    N_ ("The likelihood has chosen how smooth the curve is. Set the smoothing to 10, then to "
        "1000000, and compare."),
    "nile", "custom --template spline --y flow", TRUE },
  { N_ ("Yield curve (simulated data)"),
    N_ ("Three factors move eight yields. These yields were simulated with a decay of 0.06: look "
        "for it under Estimates."),
    "simulated-yields",
    "custom --template yield-curve --y m3 --y m6 --y m12 --y m24 --y m36 --y m60 --y m84 --y m120",
    TRUE },
  { N_ ("Common trends: US output"),
    N_ ("Output, consumption and investment follow one trend, and investment strays furthest from "
        "it. Allow a second trend and compare."),
    "us-macro",
    "custom --template common-trends --y realgdp --y realcons --y realinv --log --seasonal none",
    TRUE },
  { N_ ("Drifting autoregression: US inflation"),
    N_ ("Inflation fed on itself in the 1970s, and hardly did after 1982. Follow its persistence "
        "through time."),
    "us-macro", "custom --template tv-ar --y infl --ar 2 --from 1959-Q4", TRUE },
  { N_ ("Claims reserves (simulated data)"),
    N_ ("Look at the triangle in the sheet: its empty corner is what an insurer still owes. Read "
        "the reserve and its standard error under Estimates."),
    "simulated-claims",
    "custom --template reserves --y dev1 --y dev2 --y dev3 --y dev4 --y dev5 --y dev6 --y dev7 --y "
    "dev8 --y dev9 --y dev10",
    TRUE },
  { N_ ("Five filters: New York’s ozone"),
    N_ ("The extended filter treats exp(a) as a straight line, and so runs above the particle "
        "filter. The second-order term removes most of that bias."),
    "new-york-air",
    "custom --compare --draws 30000 --equations '"
    "shock   u variance 0.15\n"
    "shock   e variance 250\n"
    "state   a = 3.5 + 0.8*(a - 3.5) + u\n"
    "start   a stationary\n"
    "observe ozone = exp(a) + e\n'",
    TRUE },
  { NULL },
};
