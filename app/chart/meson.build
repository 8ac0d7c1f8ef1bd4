app_sources += files(
  'drv-axis.c',
  'drv-ink.c',
  'drv-plot-export.c',
  'drv-plot-layers.c',
  'drv-plot-layout.c',
  'drv-plot-readout.c',
  'drv-plot.c',
)
