test_env = environment({
  'G_TEST_SRCDIR': meson.project_source_root(),
  'G_TEST_BUILDDIR': meson.project_build_root(),
  'G_DEBUG': 'gc-friendly',
  'G_SLICE': 'always-malloc',
  'LC_ALL': 'C.UTF-8',
  'LANGUAGE': 'en',
  'LOCPATH': meson.current_build_dir(),
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'support/leaks.supp',
})

# A decimal-comma locale of our own, so that tests need none installed.
test_depends = [deriva_cli, translations]
localedef = find_program('localedef', required: false)
if localedef.found() and fs.exists('/usr/share/i18n/locales/pt_BR')
  test_depends += custom_target('pt_BR.UTF-8',
    output: 'pt_BR.UTF-8',
    command: [localedef, '-i', 'pt_BR', '-f', 'UTF-8', meson.current_build_dir() / 'pt_BR.UTF-8'],
  )
endif

test_dep = declare_dependency(
  link_with: static_library('deriva-test', 'support/drv-test.c', dependencies: app_dep),
  include_directories: include_directories('.'),
  dependencies: app_dep,
)

# Each folder adds its test programs, one source file each, to `test_files`.
test_files = files('test-cases.c')
foreach folder : [
  'engine', 'engine/structural', 'engine/discount', 'engine/regression', 'engine/arima',
  'engine/switching', 'engine/var', 'engine/custom', 'app', 'app/import', 'app/edit', 'fuzz',
]
  subdir(folder)
endforeach

foreach file : test_files
  name = fs.stem(file)
  test(name, executable(name, file, dependencies: test_dep),
    args: ['--tap'],
    protocol: 'tap',
    env: test_env,
    depends: test_depends,
    timeout: 300,
  )
endforeach

subdir('ui')
if is_variable('ui_test_dep')
  subdir('bench')
endif
