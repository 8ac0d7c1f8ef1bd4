app_sources += files(
  'drv-cell-text.c',
  'drv-column-format.c',
  'drv-draft.c',
  'drv-edit-calendar.c',
  'drv-edit-columns.c',
  'drv-edit-rows.c',
  'drv-follow.c',
  'drv-recovery.c',
  'drv-resample.c',
  'drv-selection.c',
  'drv-source-watcher.c',
  'drv-transform.c',
)
