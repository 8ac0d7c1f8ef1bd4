ui_deps = [
  app_dep,
  dependency('gtk4', version: '>= 4.8', include_type: 'system'),
  dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
  dependency('gtksourceview-5', include_type: 'system'),
]
ui_args = [
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DDRV_RESOURCE_PATH="/org/deriva/Deriva"',
]

ui_sources = files(
  'drv-application.c',
  'drv-model-chooser.c',
  'drv-sidebar.c',
  'drv-start-page.c',
  'drv-widgets.c',
  'drv-window-export.c',
  'drv-window-files.c',
  'drv-window-jobs.c',
  'drv-window-simulate.c',
  'drv-window.c',
  'drv-workspace-actions.c',
  'drv-workspace.c',
)
# Files of resources/ui.
ui_templates = ['drv-sidebar.ui', 'drv-start-page.ui', 'drv-window.ui', 'drv-workspace.ui']
foreach folder : ['form', 'results', 'sheet', 'import']
  subdir(folder)
endforeach

entries = '<file>style.css</file><file alias="gtk/help-overlay.ui">ui/help-overlay.ui</file>'
entries += '<file alias="icons/scalable/apps/@0@.svg">icons/@0@.svg</file>'.format(application_id)
foreach name : ['charts', 'diagnostics', 'estimates', 'forecast']
  icon = 'drv-@0@-symbolic.svg'.format(name)
  entries += '<file alias="icons/scalable/actions/@0@">icons/@0@</file>'.format(icon)
endforeach
foreach name : ui_templates
  entries += '<file>ui/@0@</file>'.format(name)
endforeach
ui_resources = gnome.compile_resources('drv-ui-resources',
  configure_file(input: resource_list, output: 'ui.gresource.xml', configuration: {'FILES': entries}),
  source_dir: resource_folder,
  c_name: 'drv_ui',
)

ui_dep = declare_dependency(
  link_whole: static_library('deriva-ui', ui_sources, ui_resources, c_args: ui_args, dependencies: ui_deps),
  include_directories: include_directories('.'),
  compile_args: ui_args,
  dependencies: ui_deps,
)

deriva = executable('deriva', 'main.c', dependencies: ui_dep, win_subsystem: 'windows', install: true)
