/* XML as a stream of elements, named without their namespaces. A document type is refused, so no
 * entity is ever expanded and nothing is fetched. */
#pragma once

#include "import/drv-container.h"

typedef struct _DrvXml DrvXml;

/* Either may set self->error, which ends the parse. */
typedef struct {
  void (*start) (DrvXml *self, const char *name);
  void (*end) (DrvXml *self, const char *name);
} DrvXmlHandlers;

struct _DrvXml {
  gpointer data;
  GError *error;
  gboolean collecting; /* while it is set, character data is added to `text` */
  GString *text;
};

gboolean drv_xml_parse (DrvContainer *file,
                        GsfInput *input,
                        const DrvXmlHandlers *handlers,
                        gpointer data,
                        GError **error);
/* An attribute of the element that has just started, or NULL. Valid until the next call. */
const char *drv_xml_get (DrvXml *self, const char *name);
gboolean drv_xml_is (DrvXml *self, const char *name, const char *value);
/* Kept from 0 to 2^30. */
int drv_xml_get_int (DrvXml *self, const char *name, int otherwise);
/* A cell for a number as XML writes it. */
DrvGridCell drv_xml_read_number (const char *text);
