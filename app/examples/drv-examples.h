/* The lessons on the start page: data that ships with Deriva, and a model to open it with. */
#pragma once

#include "project/drv-document.h"

typedef struct {
  const char *title;  /* these two are marked with N_() */
  const char *lesson; /* what to look at, and what to try */
  const char *data;   /* a file of resources/data, without ".csv" */
  const char *command;
  gboolean folded; /* in a menu, not on a card of its own */
} DrvExample;

/* Ends with { NULL }. */
extern const DrvExample drv_examples[];

DrvDocument *drv_example_open (const DrvExample *self, GError **error);
/* A model and its flags, quoted as for a shell: "structural --y flow --horizon 3". */
DrvSpec *drv_spec_parse_command (const char *command, GError **error);
