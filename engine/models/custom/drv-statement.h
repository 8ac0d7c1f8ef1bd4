/* The syntax of the user's own equations: one statement a line. */
#pragma once

#include "core/drv-error.h"
#include "core/drv-expr.h"

typedef enum {
  DRV_STATEMENT_PARAM,
  DRV_STATEMENT_SHOCK,
  DRV_STATEMENT_COV,
  DRV_STATEMENT_STATE,
  DRV_STATEMENT_START,
  DRV_STATEMENT_OBSERVE,
  DRV_STATEMENT_SHOW,
  DRV_N_STATEMENT_KINDS,
} DrvStatementKind;

typedef enum {
  DRV_START_DIFFUSE,
  DRV_START_STATIONARY,
  DRV_START_GIVEN,
} DrvStartKind;

/* Whatever the line lacks is NULL. Offsets in the expressions count bytes of `text`. */
typedef struct {
  DrvStatementKind kind;
  int line;         /* from 1 */
  char *text;       /* without its comment */
  DrvExpr *subject; /* a name; in `observe`, any formula */
  DrvExpr *partner; /* the second shock of `cov` */
  DrvExpr *value, *variance;
  DrvExpr *lower, *upper;
  gboolean closed; /* the bounds are in square brackets */
  DrvStartKind start;
} DrvStatement;

/* Where the equations are wrong: a line from 1, or 0 for the text as a whole, and the characters
 * [start, end) of it, from 0. */
typedef struct {
  int line, start, end;
} DrvFault;

/* The statements, as DrvStatement. `fault` is optional, here and below. */
GPtrArray *drv_statements_parse (const char *text, DrvFault *fault, GError **error);
/* The same text, with a column in place of its index-th observed series and of that series' lags.
 * NULL if there is no such series. */
char *drv_statements_observe_instead (const char *text, int index, const char *column);
gboolean drv_expr_equal (const DrvExpr *a, const DrvExpr *b);
/* The word that opens a statement. */
const char *drv_statement_kind_get_name (DrvStatementKind kind);
/* The source of one of its expressions; for a name, the name alone. */
char *drv_statement_dup_source (const DrvStatement *self, const DrvExpr *expr);

/* Refuses the statement by its line, and returns FALSE. With `where` NULL all of it is at fault. */
gboolean drv_statement_fail (const DrvStatement *self,
                             const DrvExpr *where,
                             DrvFault *fault,
                             GError **error,
                             const char *format,
                             ...) G_GNUC_PRINTF (5, 6);
