/* DrvLanes: DRV_LANES doubles that go through the same arithmetic at once, each lane a different
 * parameter vector. Outside `lane_sources` it is one plain double, so that the same inline code
 * serves scalar callers. The usual operators work, also between lanes and a double. */
#pragma once

#include <glib.h>
#include <math.h>

#ifndef DRV_LANES
#define DRV_LANES 1
#endif

#define DRV_ISA_NAME(name) G_PASTE (name, DRV_ISA_SUFFIX)

#if DRV_LANES == 1

typedef double DrvLanes;
typedef int DrvLaneMask;
#define DRV_LANE(lanes, index) (lanes)

static inline DrvLanes
drv_lanes_select (DrvLaneMask mask, DrvLanes yes, DrvLanes no)
{
  return mask ? yes : no;
}

#else

typedef double DrvLanes __attribute__ ((vector_size (DRV_LANES * sizeof (double))));
typedef long long DrvLaneMask __attribute__ ((vector_size (DRV_LANES * sizeof (double))));
#define DRV_LANE(lanes, index) ((lanes)[index])

/* A mask is what comparing lanes gives. */
static inline DrvLanes
drv_lanes_select (DrvLaneMask mask, DrvLanes yes, DrvLanes no)
{
  return (DrvLanes) ((mask & (DrvLaneMask) yes) | (~mask & (DrvLaneMask) no));
}

#endif

static inline DrvLanes
drv_lanes_all (double value)
{
  return value - (DrvLanes){ 0 };
}

static inline gboolean
drv_lanes_any (DrvLaneMask mask)
{
  long long any = 0;

  for (int l = 0; l < DRV_LANES; l++)
    any |= DRV_LANE (mask, l);
  return any != 0;
}

static inline DrvLanes
drv_lanes_log (DrvLanes x)
{
  for (int l = 0; l < DRV_LANES; l++)
    DRV_LANE (x, l) = log (DRV_LANE (x, l));
  return x;
}

/* Zeroed and aligned. Free with g_aligned_free(). */
static inline DrvLanes *
drv_lanes_new (gsize n)
{
  return g_aligned_alloc0 (MAX (n, 1), sizeof (DrvLanes), 64);
}
