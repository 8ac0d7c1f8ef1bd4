/* The words of tables in English, Portuguese, Spanish, French and German. Case and accents never
 * matter. A list of words is written " one two three ". */
#pragma once

#include <glib.h>

#define DRV_WORD_SIZE 24

/* Reads the run of letters at *text, if any, in lower case without accents, and moves past it. */
gboolean drv_word_read (const char **text, char word[DRV_WORD_SIZE]);
gboolean drv_word_is_in (const char *word, const char *list);
/* Whether any word of the text is in the list. */
gboolean drv_words_mention (const char *text, const char *list);

/* From 1 to 12 for a month's name or abbreviation; otherwise 0. */
int drv_word_get_month (const char *word);
/* From 1 to 4 for "first" or "IV"; otherwise 0. */
int drv_word_get_ordinal (const char *word);

typedef enum {
  DRV_HEADING_OTHER,
  DRV_HEADING_DATE,
  DRV_HEADING_YEAR,
  DRV_HEADING_QUARTER,
  DRV_HEADING_MONTH,
  DRV_HEADING_WEEK,
  DRV_HEADING_DAY,
} DrvHeading;

/* What a column with this heading holds, if the heading speaks of time and nothing else. */
DrvHeading drv_words_classify_heading (const char *text);
/* "n/a", "...", "-" and the like. */
gboolean drv_words_mean_missing (const char *text);
/* 1 for "TRUE", 0 for "FALSE", and otherwise −1. */
int drv_words_get_truth (const char *text);
/* "Total", "Média" and the like. */
gboolean drv_words_mean_summary (const char *text);
