test_files += files(
  'test-calendar.c',
  'test-explain.c',
  'test-formula.c',
  'test-numeric.c',
  'test-statespace.c',
)

# Linked as an outside program would be: the shared library and its one header.
public_api = declare_dependency(link_with: libderiva, include_directories: engine_include, dependencies: gio_dep)
test('test-public-api', executable('test-public-api', 'test-public-api.c', dependencies: public_api),
  args: ['--tap'],
  protocol: 'tap',
  env: test_env,
)
test('example', executable('example', '../../docs/examples/level.c', dependencies: public_api), env: test_env)
