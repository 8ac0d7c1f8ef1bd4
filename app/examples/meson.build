example_data = [
  'airline', 'denmark', 'eu-stock-returns', 'hamilton-gnp', 'new-york-air', 'nile',
  'old-faithful', 'seatbelts', 'simulated-claims', 'simulated-yields', 'uk-gas', 'us-macro', 'us-real-interest',
]

entries = ''
foreach name : example_data
  entries += '<file compressed="true">data/@0@.csv</file>'.format(name)
endforeach

app_sources += files('drv-example.c', 'drv-examples.c')
app_generated = gnome.compile_resources('drv-data-resources',
  configure_file(input: resource_list, output: 'data.gresource.xml', configuration: {'FILES': entries}),
  source_dir: resource_folder,
  c_name: 'drv_data',
)
