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
  { NULL },
};
