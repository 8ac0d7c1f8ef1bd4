/* Everything that a user saves: the data and the analyses. Like a dataset, a document is changed
 * only by whoever has just made or copied it, so the undo history is a list of documents. */
#pragma once

#include "core/drv-dataset.h"
#include "core/drv-spec.h"

#define DRV_DOCUMENT_VERSION 1
#define DRV_DOCUMENT_SUFFIX ".deriva"

typedef struct {
  guint id;   /* stays the same through edits; not saved */
  char *name; /* the user's, or NULL */
  DrvSpec *spec;
} DrvAnalysis;

typedef struct {
  DrvDataset *dataset;
  GPtrArray *analyses;
  char *source;     /* the file that the data came from, or NULL */
  DrvSpec *reading; /* how it was read: see drv-import.h */
  guint last_id;
} DrvDocument;

/* `source` and `reading` may be NULL. */
DrvDocument *
drv_document_new (const DrvDataset *dataset, const char *source, const DrvSpec *reading);
DrvDocument *drv_document_copy (const DrvDocument *self);
void drv_document_free (DrvDocument *self);
void drv_document_set_dataset (DrvDocument *self, const DrvDataset *dataset);
/* Swaps in newer data, and computes the formula columns again on it. */
gboolean drv_document_replace_data (DrvDocument *self, const DrvDataset *dataset, GError **error);

/* Copies the name and the spec. */
DrvAnalysis *drv_document_add_analysis (DrvDocument *self, const char *name, const DrvSpec *spec);
DrvAnalysis *drv_document_find_analysis (const DrvDocument *self, guint id);
/* The user's name for it, or else its model's and series'. */
char *drv_analysis_dup_title (const DrvAnalysis *self);

/* The project file: see docs/files.md. */
char *drv_document_to_json (const DrvDocument *self);
DrvDocument *drv_document_from_json (const char *text, gsize length, GError **error);
/* Refuses the file that the data came from, as a target for any output. */
gboolean drv_document_check_target (const DrvDocument *self, const char *path, GError **error);
gboolean drv_document_save (const DrvDocument *self, const char *path, GError **error);
DrvDocument *drv_document_load (const char *path, GError **error);
/* Whether the file begins as a project does, whatever its name. */
gboolean drv_document_sniff (const char *path);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvDocument, drv_document_free)
