/* The user's equations, checked against a dataset and compiled:
 *
 *     α_{t+1} = T_t (α_t, η_t)      y_t = Z_t (α_t, ε_t)
 *
 * Each side is a mapping whose variables are the states and then its own shocks. Whatever is made
 * of columns alone is a data term, which the sample computes as it would a regressor. */
#pragma once

#include "core/drv-dataset.h"
#include "models/custom/drv-graph.h"
#include "models/custom/drv-statement.h"

/* An entry of a sparse matrix of expressions, and the line that it comes from. */
typedef struct {
  int row, column;
  int node;
  const DrvStatement *statement;
  int other; /* in a second derivative, the second variable */
} DrvCell;

typedef struct {
  int n_rows, n_shocks;
  GArray *rows;       /* DrvCell, as are the rest */
  GArray *slopes;     /* by row; the column is a variable */
  GArray *curvatures; /* by row; empty until drv_equations_add_curvatures() */
  GArray *noise;      /* the shocks' variances, then covariances with row > column */
} DrvMapping;

typedef struct {
  const DrvStatement *statement;
  double start, lower, upper;
  gboolean used;        /* by the likelihood */
  gboolean is_variance; /* a shock's variance is this and nothing else */
} DrvDeclaredParam;

typedef struct {
  DrvStartKind kind;
  int mean, variance;            /* nodes */
  const DrvStatement *statement; /* the `start` line, or else the `state` line */
} DrvStart;

typedef struct {
  char *text;
  int series, lag; /* lag > 0 where the term is that observed series so many periods back */
} DrvDataTerm;

typedef struct {
  GPtrArray *statements;
  DrvGraph *graph;
  int n_states;
  int n_shows;
  GArray *params;    /* DrvDeclaredParam */
  GArray *starts;    /* DrvStart */
  GArray *terms;     /* DrvDataTerm */
  GPtrArray *series; /* the observed formulas; ends with NULL */
  DrvMapping transition, observation;
  DrvMapping shown; /* the `show` lines, then each observation without its shocks */
} DrvEquations;

/* Quick enough to run at every keystroke. `fault` is optional. */
DrvEquations *
drv_equations_new (const char *text, const DrvDataset *dataset, DrvFault *fault, GError **error);
void drv_equations_free (DrvEquations *self);

/* The first state or observation that is not linear, or NULL. */
const DrvStatement *drv_equations_find_curved (const DrvEquations *self);
/* Whether any state moves an observation's mean, and does not just scale its shock. */
gboolean drv_equations_has_signal (const DrvEquations *self);
/* Adds the second derivatives of both sides. */
void drv_equations_add_curvatures (DrvEquations *self);
/* The lower triangle of RΣR′, with R the slopes in the shocks and Σ their variance, as DrvCell. */
GArray *drv_equations_dup_disturbance (DrvEquations *self, const DrvMapping *mapping);
/* Refuses equations whose derivatives have outgrown the graph. */
gboolean drv_equations_check_size (const DrvEquations *self, GError **error);

GArray *drv_cells_new (void);
/* The nodes of these lists of cells, which end with NULL, for drv_machine_new(). */
GArray *drv_cells_dup_nodes (const GArray *first, ...) G_GNUC_NULL_TERMINATED;

static inline const DrvCell *
drv_cells_get (const GArray *cells, int index)
{
  return &g_array_index (cells, DrvCell, index);
}

/* Between drv-equations.c and drv-equations-compile.c: fills in all but the derivatives. */
gboolean drv_equations_compile (DrvEquations *self,
                                const DrvDataset *dataset,
                                DrvFault *fault,
                                GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvEquations, drv_equations_free)
