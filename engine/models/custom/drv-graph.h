/* Expressions as one graph of shared, simplified nodes, with exact derivatives. A node is known by
 * its index, and always comes after its arguments. */
#pragma once

#include "core/drv-expr.h"

#define DRV_NODE_ZERO 0
#define DRV_NODE_ONE 1

typedef enum {
  DRV_USES_PARAMS = 1 << 0,
  DRV_USES_DATA = 1 << 1,
  DRV_USES_STATES = 1 << 2,
  DRV_USES_SHOCKS = 1 << 3,
  DRV_USES_VARIABLES = DRV_USES_STATES | DRV_USES_SHOCKS,
} DrvUses;

typedef struct {
  DrvOp op;    /* DRV_OP_NAME is an input, of the kind in `uses` */
  int args[3]; /* for an input, args[0] is its index; shocks are numbered after the states */
  double number;
  DrvUses uses;
  gboolean curved;           /* not affine in the states and shocks together */
  gboolean curved_in_shocks; /* not affine in the shocks, given the states */
  guint64 variables;         /* bit v % 64 is set if it may use variable v */
  int index;
  int derived_for, derivative; /* the last variable that it was differentiated by */
} DrvNode;

typedef struct _DrvGraph DrvGraph;

DrvGraph *drv_graph_new (void);
void drv_graph_free (DrvGraph *self);
int drv_graph_count (const DrvGraph *self);
const DrvNode *drv_graph_get (const DrvGraph *self, int node);
/* Whether it has reached its limit on nodes, after which those it returns mean nothing. */
gboolean drv_graph_is_full (const DrvGraph *self);

int drv_graph_number (DrvGraph *self, double number);
int drv_graph_input (DrvGraph *self, DrvUses kind, int index);
/* A row-by-row operation. Arguments that it does not take are DRV_NODE_ZERO. */
int drv_graph_apply (DrvGraph *self, DrvOp op, int a, int b, int c);
int drv_graph_add (DrvGraph *self, int a, int b);
int drv_graph_multiply (DrvGraph *self, int a, int b);
/* ∂node/∂variable. At a kink (abs, min, max, if) it is that of the branch in force. */
int drv_graph_derive (DrvGraph *self, int node, int variable);
