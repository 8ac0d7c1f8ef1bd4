app_sources += files(
  'drv-draft.c',
  'drv-edit-calendar.c',
  'drv-edit-columns.c',
  'drv-edit-rows.c',
  'drv-follow.c',
  'drv-recovery.c',
  'drv-resample.c',
  'drv-source-watcher.c',
  'drv-transform.c',
)
