engine_sources += files(
  'drv-adaptive.c',
  'drv-constancy.c',
  'drv-cusum.c',
  'drv-design.c',
  'drv-drift.c',
  'drv-random-coefficients.c',
  'drv-ranking.c',
  'drv-recursive.c',
  'drv-regression-report.c',
  'drv-regression.c',
  'drv-rolling.c',
  'drv-running.c',
  'drv-scatter.c',
  'drv-systematic.c',
  'drv-tvp.c',
)
models += ['tvp', 'recursive', 'random_coefficients', 'adaptive', 'systematic']
