test_files += files('test-custom-filters.c', 'test-custom-language.c', 'test-custom-templates.c')
