engine_sources += files(
  'drv-discount-factors.c',
  'drv-discount-monitor.c',
  'drv-discount-posterior.c',
  'drv-discount-prior.c',
  'drv-discount-report-posterior.c',
  'drv-discount-report.c',
  'drv-discount-search.c',
  'drv-discount-setup.c',
  'drv-discount-simulate.c',
  'drv-discount.c',
  'drv-dlm-lanes.c',
  'drv-dlm.c',
  'drv-proposal.c',
  'drv-x11-extend.c',
  'drv-x11-filters.c',
  'drv-x11-model.c',
  'drv-x11.c',
)
lane_sources += files('drv-dlm-lanes.c')
models += ['discount', 'x11']
