#include "numeric/drv-isa.h"

DrvIsa
drv_isa_get (void)
{
#ifdef DRV_HAVE_X86_LANES
  const char *limit = g_getenv ("DERIVA_ISA");

  if (g_strcmp0 (limit, "portable") == 0 || !__builtin_cpu_supports ("avx2") ||
      !__builtin_cpu_supports ("fma"))
    return DRV_ISA_PORTABLE;
  if (g_strcmp0 (limit, "avx2") == 0 || !__builtin_cpu_supports ("avx512f") ||
      !__builtin_cpu_supports ("avx512dq"))
    return DRV_ISA_AVX2;
  return DRV_ISA_AVX512;
#else
  return DRV_ISA_PORTABLE;
#endif
}

int
drv_isa_get_lanes (DrvIsa isa)
{
  return 2 << isa;
}
