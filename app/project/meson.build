app_sources += files(
  'drv-document-file.c',
  'drv-document.c',
  'drv-files.c',
  'drv-fitter.c',
  'drv-project.c',
)
