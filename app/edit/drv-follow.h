/* Keeps a document's analyses speaking of the same things when the data's names or dates change. */
#pragma once

#include "project/drv-document.h"

typedef int (*DrvTickMap) (int tick, gconstpointer data);

/* In series, formulas, equations and the names of held parameters. */
void drv_follow_rename (DrvDocument *document, const char *from, const char *to);
/* `map` takes a date of the document's dataset to one of `frequency`. Settings that count the old
 * frequency's seasons go back to their defaults. */
void drv_follow_dates (DrvDocument *document,
                       DrvFrequency frequency,
                       DrvTickMap map,
                       gconstpointer data);
/* Multiplies the spans that are counted in periods, such as the forecast's, rounding up. */
void drv_follow_spans (DrvDocument *document, double factor);
