test_files += files('test-var.c', 'test-var-features.c')
