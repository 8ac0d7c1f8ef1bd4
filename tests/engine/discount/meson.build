test_files += files(
  'test-discount-filter.c',
  'test-discount-monitor.c',
  'test-discount-posterior.c',
  'test-discount.c',
  'test-x11.c',
)
