engine_sources += files(
  'drv-arima-auto.c',
  'drv-arima-design.c',
  'drv-arima-likelihood.c',
  'drv-arima-outliers.c',
  'drv-arima-predict.c',
  'drv-arima-report.c',
  'drv-arima-roots.c',
  'drv-arima-search.c',
  'drv-arima-system.c',
  'drv-arima.c',
  'drv-describe-dependence.c',
  'drv-describe-seasons.c',
  'drv-describe-stationarity.c',
  'drv-describe.c',
  'drv-seasonality.c',
  'drv-unit-root.c',
)
lane_sources += files('drv-arma-lanes.c')
models += ['arima', 'describe']
