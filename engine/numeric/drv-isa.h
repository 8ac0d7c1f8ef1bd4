/* Choosing vector code at run time. A file in Meson's `lane_sources` is compiled once for each
 * instruction set and names its entry points with DRV_ISA_NAME (drv-lanes.h). Its caller does:
 *
 *     DRV_ISA_DECLARE (MyKernel, my_kernel);     // MyKernel is a function or struct type
 *     DRV_ISA_PICK (my_kernel, drv_isa_get ()) (…);
 */
#pragma once

#include <glib.h>

#define DRV_MAX_LANES 8

typedef enum {
  DRV_ISA_PORTABLE,
  DRV_ISA_AVX2,
  DRV_ISA_AVX512,
} DrvIsa;

/* The best that this processor runs, or the lower one that DERIVA_ISA names (portable, avx2). */
DrvIsa drv_isa_get (void);
/* How many doubles a vector holds. */
int drv_isa_get_lanes (DrvIsa isa);

#ifdef DRV_HAVE_X86_LANES
#define DRV_ISA_DECLARE(Type, name) extern Type name##_portable, name##_avx2, name##_avx512
#define DRV_ISA_PICK(name, isa)                                                                    \
  ((isa) == DRV_ISA_AVX512 ? &name##_avx512                                                        \
   : (isa) == DRV_ISA_AVX2 ? &name##_avx2                                                          \
                           : &name##_portable)
#else
#define DRV_ISA_DECLARE(Type, name) extern Type name##_portable
#define DRV_ISA_PICK(name, isa) (&name##_portable)
#endif
