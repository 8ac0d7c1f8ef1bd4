test_files += files(
  'test-import-cases.c',
  'test-import-cells.c',
  'test-import-layouts.c',
  'test-import-workbooks.c',
)
