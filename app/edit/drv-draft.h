/* A project's data while it is being edited: it shares the columns that are not touched, and
 * reaches the project only in drv_draft_commit(). For this folder alone. */
#pragma once

#include "edit/drv-edit.h"

typedef struct {
  DrvProject *project;
  DrvDocument *document; /* a copy, whose dataset is still the old one */
  DrvFrequency frequency;
  int n_rows;
  int *ticks;
  GPtrArray *columns; /* DrvVariable; a formula's values are stale or NULL */
} DrvDraft;

DrvDraft *drv_draft_new (DrvProject *project);
void drv_draft_free (DrvDraft *self);

const DrvVariable *drv_draft_get (const DrvDraft *self, int column);
/* Takes the variable over. */
void drv_draft_replace (DrvDraft *self, int column, DrvVariable *variable);
/* Values of the draft's own to write on; NULL for a formula column. */
double *drv_draft_open (DrvDraft *self, int column, GError **error);
/* Adds an empty column of data, with a number after its name if that is taken. */
double *drv_draft_append (DrvDraft *self, const char *name, GError **error);

/* Refuses a table too large to hold, before memory is spent on it. */
gboolean drv_draft_check_size (gint64 n_rows, gint64 n_columns, GError **error);
/* New rows, of which row t holds what row sources[t] did, or nothing if that is −1. */
void drv_draft_set_rows (DrvDraft *self, const int *ticks, const int *sources, int n_rows);
/* Adds the rows that it takes to hold these rising dates in a regular calendar. */
gboolean drv_draft_cover (DrvDraft *self, const int *ticks, int n, GError **error);
/* Continues the calendar until there are this many rows. */
gboolean drv_draft_extend (DrvDraft *self, gint64 n_rows, GError **error);

/* A draft that differs in nothing makes no step. */
gboolean drv_draft_commit (DrvDraft *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvDraft, drv_draft_free)
