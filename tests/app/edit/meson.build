test_files += files('test-edit.c', 'test-edit-calendar.c', 'test-cell-text.c')
if host_machine.system() != 'windows'
  test_files += files('test-safety.c')
endif
