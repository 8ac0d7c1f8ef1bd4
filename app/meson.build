app_include = include_directories('.')
app_deps = [
  engine_dep,
  dependency('json-glib-1.0', version: '>= 1.6', include_type: 'system'),
  dependency('pangocairo', include_type: 'system'),
  dependency('xlsxwriter', include_type: 'system'),
  dependency('libgsf-1', include_type: 'system'),
  dependency('libxml-2.0', include_type: 'system'),
]

app_sources = files('drv-locale.c')
foreach folder : ['chart', 'edit', 'examples', 'import', 'project', 'report']
  subdir(folder)
endforeach

app_static = static_library('deriva-app', app_sources, app_generated,
  c_args: [
    '-DDRV_LOCALE_DIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
  ],
  include_directories: include_directories('examples'),
  dependencies: app_deps,
)
app_dep = declare_dependency(
  link_with: app_static,
  include_directories: app_include,
  dependencies: app_deps,
)

deriva_cli = executable('deriva-cli',
  'cli/drv-cli-arguments.c',
  'cli/drv-cli-help.c',
  'cli/drv-cli-summary.c',
  'cli/drv-cli.c',
  dependencies: app_dep,
  install: true,
)
