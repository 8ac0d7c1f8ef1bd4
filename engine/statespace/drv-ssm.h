/* The linear Gaussian state-space model, for t = 0…n − 1:
 *
 *     y_t     = Z_t α_t + d_t + ε_t      ε_t ~ N (0, diag H_t)
 *     α_{t+1} = T_t α_t + c_t + η_t      η_t ~ N (0, Q_t)
 *     α_0     ~ N (a1, P1), with the states marked diffuse given a flat prior
 *
 * Every matrix is a list of its non-zero entries, each a number or a number times a path through
 * time, so that a trend step costs three additions. Any y may be NAN; forecasting is filtering
 * through rows of NAN. Correlated observation errors are states with no entry in T. */
#pragma once

#include <glib.h>

#define DRV_MAX_STATES 400

typedef enum {
  DRV_SSM_Z,
  DRV_SSM_D, /* this and the other vectors (H, C, A1) use column 0 */
  DRV_SSM_H,
  DRV_SSM_T,
  DRV_SSM_C,
  DRV_SSM_Q, /* symmetric, like P1: set one of each off-diagonal pair */
  DRV_SSM_A1,
  DRV_SSM_P1,
  DRV_SSM_OUTPUT, /* each row a combination of states for the smoother to report */
  DRV_SSM_SHOCK,  /* each row a combination of state disturbances, likewise */
  DRV_SSM_N_PARTS,
} DrvSsmPart;

typedef struct {
  int row, column;
  double value;
  const double *path; /* n values that multiply `value`, or NULL; borrowed */
} DrvEntry;

typedef struct {
  DrvEntry *entries;
  int count, capacity;
  int n_rows;
  gboolean varies;
} DrvEntries;

typedef struct {
  int n, n_series, n_states, n_diffuse;
  const double *const *y; /* n_series arrays of n; borrowed */
  DrvEntries parts[DRV_SSM_N_PARTS];
  int diffuse[DRV_MAX_STATES]; /* the diffuse states, in order */
} DrvSsm;

DrvSsm *drv_ssm_new (const double *const *y, int n_series, int n);
void drv_ssm_free (DrvSsm *self);
/* Forgets states and entries but keeps their memory, so that rebuilding allocates nothing. */
void drv_ssm_clear (DrvSsm *self);

/* Returns the first new state. The caller keeps the total within DRV_MAX_STATES. */
int drv_ssm_add_states (DrvSsm *self, int count, gboolean diffuse);
/* Entries at the same place add up. */
void drv_ssm_set (DrvSsm *self, DrvSsmPart part, int row, int column, double value);
void drv_ssm_set_path (DrvSsm *self,
                       DrvSsmPart part,
                       int row,
                       int column,
                       double value,
                       const double *path);
/* Starts these states, whose T, c and Q must be set and involve no others, from their unconditional
 * law at t = 0. If they have none, returns FALSE and makes the likelihood impossible. */
gboolean drv_ssm_start_stationary (DrvSsm *self, const int *states, int count);

static inline double
drv_entry_at (const DrvEntry *entry, int t)
{
  return entry->path ? entry->value * entry->path[t] : entry->value;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DrvSsm, drv_ssm_free)
