/* A file as sheets of cells, whatever its format. Plain text is one sheet with no name.
 */
#pragma once

#include <gsf/gsf.h>

#include "import/drv-grid.h"
#include "import/drv-reader.h"

#define DRV_MAX_SHEETS 10000

typedef struct {
  char *name;
  gboolean hidden;
  gboolean has_project;
  DrvGrid *grid; /* if the format is read all at once */
  char *part;    /* otherwise where the sheet is, in a zip archive */
  gsize offset;  /* or in a stream */
} DrvSourceSheet;

typedef struct _DrvContainer DrvContainer;
struct _DrvContainer {
  GArray *sheets;
  DrvReader *reader;
  gint64 n_unpacked; /* bytes so far */

  /* For formats that read a sheet when it is asked for. */
  DrvGrid *(*read) (DrvContainer *self, const DrvSourceSheet *sheet, GError **error);
  gpointer data;
  GDestroyNotify free_data;
};

/* The format comes from the content. The bytes and the reader must outlive the container. */
DrvContainer *drv_container_open (GBytes *bytes, DrvReader *reader, GError **error);
void drv_container_free (DrvContainer *self);
DrvSourceSheet *drv_container_get_sheet (const DrvContainer *self, guint index);
/* Once for each sheet. The grid may borrow text from the container. */
DrvGrid *drv_container_take_grid (DrvContainer *self, guint index, GError **error);

/* For the formats. The sheet is valid until the next one is added. */
DrvSourceSheet *
drv_container_add_sheet (DrvContainer *self, const char *name, gboolean hidden, GError **error);
gboolean drv_container_refuse_damaged (GError **error);
gboolean drv_container_refuse_format (GError **error);
gboolean drv_container_refuse_encrypted (GError **error);
/* A member of an archive, by a path with slashes, in any case; NULL if there is none. */
GsfInput *drv_container_open_part (GsfInfile *archive, const char *path);
GBytes *drv_container_read_part (DrvContainer *self, GsfInput *part, GError **error);

gboolean drv_xlsx_open (DrvContainer *file, GsfInfile *archive, GError **error);
gboolean drv_xls_open (DrvContainer *file, GBytes *stream, GError **error);
/* `content` is an archive's content.xml, or a whole flat document. */
gboolean drv_ods_open (DrvContainer *file, GsfInput *content, GError **error);
/* The XML that Excel 2003 wrote, and that report servers still name .xls. */
gboolean drv_xml_2003_open (DrvContainer *file, GsfInput *document, GError **error);
/* Delimited text or HTML, in any encoding. */
DrvGrid *drv_text_read (GBytes *bytes, DrvReader *reader, GError **error);
/* All the tables of a page in UTF-8, one below another. */
DrvGrid *drv_html_read (const char *text, gsize length, GCancellable *cancellable, GError **error);

/* Whether Excel shows a number in this format as a date. `code` is NULL for a built-in one. */
gboolean drv_excel_format_is_date (int id, const char *code);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvContainer, drv_container_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GsfInput, g_object_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GsfInfile, g_object_unref)
