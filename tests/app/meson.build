test_files += files('test-charts.c', 'test-cli.c', 'test-project.c', 'test-workbook.c')
