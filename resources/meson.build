resource_folder = meson.current_source_dir()
resource_list = files('gresource.xml.in')

install_data('icons' / application_id + '.svg',
  install_dir: get_option('datadir') / 'icons/hicolor/scalable/apps',
)
