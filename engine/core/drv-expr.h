/* The syntax of expressions, shared by column formulas and the user's own equations. */
#pragma once

#include <glib.h>

#define DRV_EXPR_MAX_DEPTH 200

typedef enum {
  DRV_OP_NUMBER,
  DRV_OP_NAME,
  /* Row by row: see drv_op_apply(). */
  DRV_OP_NEGATE,
  DRV_OP_ADD,
  DRV_OP_SUBTRACT,
  DRV_OP_MULTIPLY,
  DRV_OP_DIVIDE,
  DRV_OP_POWER,
  DRV_OP_LESS,
  DRV_OP_LESS_EQUAL,
  DRV_OP_GREATER,
  DRV_OP_GREATER_EQUAL,
  DRV_OP_EQUAL,
  DRV_OP_UNEQUAL,
  DRV_OP_LOG,
  DRV_OP_LOG10,
  DRV_OP_EXP,
  DRV_OP_SQRT,
  DRV_OP_ABS,
  DRV_OP_SIN,
  DRV_OP_COS,
  DRV_OP_TAN,
  DRV_OP_ATAN,
  DRV_OP_TANH,
  DRV_OP_LOGISTIC,
  DRV_OP_MIN,
  DRV_OP_MAX,
  DRV_OP_IF,
  /* Across rows, from here on: only for data. */
  DRV_OP_LAG,
  DRV_OP_LEAD,
  DRV_OP_DIFF,
  DRV_OP_PCT,
  DRV_OP_MOVAVG,
  DRV_OP_CUMSUM,
  DRV_OP_MEAN,
  DRV_OP_SD,
} DrvOp;

typedef struct _DrvExpr DrvExpr;
struct _DrvExpr {
  DrvOp op;
  double number;
  char *name;
  int n_args;
  DrvExpr *args[3];
  int start, end; /* bytes in the source */
  int depth;
};

/* Reads one expression. With `end` NULL it must fill the text; otherwise reading stops at the first
 * word that cannot continue it, and *end is that offset, or on failure the offset of the fault. */
DrvExpr *drv_expr_parse (const char *text, int *end, GError **error);
void drv_expr_free (DrvExpr *self);

/* A row-by-row operation on up to three arguments. */
double drv_op_apply (DrvOp op, double a, double b, double c);
/* The name of the index-th function, or NULL past the last. */
const char *drv_expr_get_function_name (int index);
/* A series' name as it is written in an expression: bracketed unless it is a plain word. */
char *drv_expr_quote_name (const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvExpr, drv_expr_free)
