engine_sources += files(
  'drv-mat.c',
  'drv-var-bootstrap.c',
  'drv-var-choose.c',
  'drv-var-data.c',
  'drv-var-design.c',
  'drv-var-dynamics.c',
  'drv-var-estimate.c',
  'drv-var-fit.c',
  'drv-var-holds.c',
  'drv-var-inference.c',
  'drv-var-johansen.c',
  'drv-var-report-estimates.c',
  'drv-var-report-shocks.c',
  'drv-var-report-tests.c',
  'drv-var-report-trends.c',
  'drv-var-report.c',
  'drv-var-select.c',
  'drv-var-stationary.c',
  'drv-var.c',
)
lane_sources += files('drv-var-design-lanes.c')
models += ['var', 'vecm']
