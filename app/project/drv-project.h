/* An open document and its undo history. Main thread only.
 *
 * Signal "changed": the document, the current analysis or the saved state is not what it was. */
#pragma once

#include "project/drv-document.h"

#define DRV_TYPE_PROJECT (drv_project_get_type ())
G_DECLARE_FINAL_TYPE (DrvProject, drv_project, DRV, PROJECT, GObject)

/* Takes the document over. `path` is the project file that it was loaded from, or NULL. */
DrvProject *drv_project_new (DrvDocument *document, const char *path);

/* Borrowed until the next change. */
const DrvDocument *drv_project_get_document (DrvProject *self);
const DrvDataset *drv_project_get_dataset (DrvProject *self);
/* The analysis on show, or NULL if there is none. Undoing returns to the one that was edited. */
const DrvAnalysis *drv_project_get_current (DrvProject *self);
void drv_project_set_current (DrvProject *self, guint id);

/* Takes over an edited drv_document_copy() as one step of the history. */
void drv_project_commit (DrvProject *self, DrvDocument *document);
/* Shorthands that copy their argument. Setting what is already there does nothing. */
void drv_project_set_dataset (DrvProject *self, const DrvDataset *dataset);
void drv_project_set_spec (DrvProject *self, const DrvSpec *spec);
/* Adds an analysis and makes it the current one. */
void drv_project_add_analysis (DrvProject *self, const DrvSpec *spec);
/* Does what a finding's button says, to the current analysis. */
gboolean drv_project_apply (DrvProject *self, const DrvAction *action, GError **error);

/* All the commits between these two are one step: a drag, or a run of typing. */
void drv_project_begin_gesture (DrvProject *self);
void drv_project_end_gesture (DrvProject *self);

gboolean drv_project_can_undo (DrvProject *self);
gboolean drv_project_can_redo (DrvProject *self);
void drv_project_undo (DrvProject *self);
void drv_project_redo (DrvProject *self);

const char *drv_project_get_path (DrvProject *self);
/* The name of the project file, or else of the data file, for a title. */
char *drv_project_dup_name (DrvProject *self);
/* The name to go by until there is a file. */
void drv_project_set_name (DrvProject *self, const char *name);
/* Whether closing would lose work. Data that was only opened is no work. */
gboolean drv_project_is_modified (DrvProject *self);
/* For work that exists in no file, such as pasted or recovered data. */
void drv_project_mark_modified (DrvProject *self);
gboolean drv_project_save (DrvProject *self, const char *path, GError **error);
/* For saving a copy of the document on another thread, while edits go on. The first names the step
 * that is being written, and the second records that it is now in this file. */
guint drv_project_begin_save (DrvProject *self);
void drv_project_finish_save (DrvProject *self, guint step, const char *path);

/* The spec that the window starts a model with: `given`, a first series if it names none, and the
 * model's own suggestions. */
DrvSpec *drv_project_suggest (const DrvSpec *given, const DrvDataset *dataset);
