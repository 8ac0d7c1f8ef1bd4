#include <string.h>

#include "drv-fuzz.h"
#include "import/drv-container.h"
#include "project/drv-document.h"

static const struct {
  const char *target;
  const char *text;
} written[] = {
  { "text", "Ano;Mês;x\n2019;Nov;1\n;Dez;2\n2020;Jan;3\n" },
  { "text", "Date,x,,Date,y\n2020-01,1,,2020-02,4\n2020-02,2,,2020-03,5\n" },
  { "text", "geo,year,Q1,Q2,Q3,Q4\nA,2019,1,2,3,4\n,2020,5,6,7,8\nB,2019,1,2,3,4\n" },
  { "text", "<table><tr><th rowspan=2>a<th colspan=2>b<tr><th>c<sup>1</sup><th>d<br>e<tr><td>1<td "
            "x:num=2>2</table>" },
  { "ods",
    "<Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'><Worksheet Name='a'><Row "
    "Index='2'>"
    "<Cell MergeAcross='1'><Data Type='DateTime'>2021-11-01T00:00</Data></Cell><Cell Index='4'>"
    "<Data Type='Number'>1</Data><Comment/></Cell></Row></Worksheet></Workbook>" },
  { "dates", "30/01/21\n31/01/21\n01/02/21 10:30" },
  { "dates", "1990.9\n1990.1\n1990.11\n1991" },
  { "dates", "3º trimestre 2020 (p)\n2020-IV\n1T21\n2021M04\n2021-W15" },
  { "dates", "nov-dez-jan 2018\n5 de março de 2018\n20180305\n2009/10" },
  { "dates", "2020-01-03\n2020-01-10\n2020-01-16\n2020-01-24" },
  { "dates", "-R$ 1.234,56\n(3,1E-09)\n12.3M\n4.4 p\n1 234%\n#N/A\n1990" },
  { "expressions", "100 * diff(log(x), 4) + lag([a b], 2) / -lead(x)" },
  { "expressions", "if(t >= 3, min(x, 2)^2, movavg(x, 3)) - cumsum(pct(x)) * (season == 1)" },
  { "expressions", "(x - mean(x)) / sd(x) + sqrt(abs(sin(2e-1 * pi * year)))" },
  { "expressions",
    "# AR(1) in noise\nparam phi = 0.5 in (-1, 1)\nparam q = 1 in (0, inf)\nshock u variance q\n"
    "shock e variance 1\nstate a = phi*a + u\nstart a stationary\nobserve x = exp(a) + [a b] + "
    "e\nshow b = a^2\n" },
};

static void
add_text (GPtrArray *seeds, const char *text)
{
  g_ptr_array_add (seeds, g_bytes_new (text, strlen (text)));
}

static void
append_members (GString *out, GsfInfile *folder, const char *prefix)
{
  for (int i = 0; i < gsf_infile_num_children (folder); i++) {
    g_autoptr (GsfInput) member = gsf_infile_child_by_index (folder, i);
    g_autofree char *path = g_strconcat (prefix, gsf_input_name (member), NULL);
    g_autofree char *below = g_strconcat (path, "/", NULL);
    gsf_off_t size = gsf_input_size (member);

    if (gsf_infile_num_children (GSF_INFILE (member)) >= 0) {
      append_members (out, GSF_INFILE (member), below);
    } else if (strstr (path, "theme") == NULL && strstr (path, "docProps") == NULL) {
      g_string_append_printf (out, "%s" DRV_FUZZ_SEPARATOR, path);
      g_string_append_len (out, (const char *) gsf_input_read (member, size, NULL), size);
      g_string_append (out, DRV_FUZZ_SEPARATOR);
    }
  }
}

/* What is inside a workbook's archive, in a form that its target reads. */
static GBytes *
unpack (GBytes *file, const char *format)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (file, &size);
  gboolean binary = g_str_equal (format, "xls");
  g_autoptr (GsfInput) input = gsf_input_memory_new (data, (gsf_off_t) size, FALSE);
  g_autoptr (GsfInfile) archive =
      binary ? gsf_infile_msole_new (input, NULL) : gsf_infile_zip_new (input, NULL);

  if (g_str_equal (format, "xlsx")) {
    GString *members = g_string_new (NULL);

    append_members (members, archive, "");
    return g_string_free_to_bytes (members);
  }

  g_autoptr (GsfInput) part =
      drv_container_open_part (archive, binary ? "Workbook" : "content.xml");
  size = gsf_input_size (part);
  return g_bytes_new (gsf_input_read (part, size, NULL), size);
}

static void
add_samples (GPtrArray *seeds, const char *target, const char *root)
{
  g_autofree char *folder = g_build_filename (root, "tests", "imports", NULL);
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);

  g_assert_nonnull (listing);
  for (const char *name; (name = g_dir_read_name (listing)) != NULL;) {
    g_autoptr (GFile) file = g_file_new_build_filename (folder, name, NULL);
    g_autoptr (GBytes) bytes = g_file_load_bytes (file, NULL, NULL, NULL);
    const char *start = g_bytes_get_data (bytes, NULL);
    gboolean packed = memcmp (start, "PK", 2) == 0 || memcmp (start, "\xd0\xcf", 2) == 0;

    if (g_str_has_suffix (name, ".json") ||
        !g_str_equal (target, packed ? strrchr (name, '.') + 1 : "text"))
      continue;
    g_ptr_array_add (seeds, g_bytes_ref (bytes));
    if (packed)
      g_ptr_array_add (seeds, unpack (bytes, target));
  }
}

static void
add_projects (GPtrArray *seeds)
{
  static const double x[] = { 1.5, NAN, 3 };
  static const char *const starts[] = { "1",          "1990",       "1990-Q1",   "1990-01",
                                        "1990-01-05", "1990-01-05", "1990-01-05" };

  for (DrvFrequency f = DRV_FREQUENCY_UNDATED; f <= DRV_FREQUENCY_BUSINESS_DAILY; f++) {
    g_autoptr (DrvDataset) data = drv_dataset_new (f, starts[f], G_N_ELEMENTS (x), NULL);
    g_autoptr (DrvSpec) spec = drv_spec_new_for_model (drv_model_lookup ("structural"));
    g_autofree char *intervention = g_strconcat ("level:", starts[f], NULL);

    drv_dataset_add_series (data, "x", x, NULL);
    drv_dataset_add_formula (data, "é", "log(x)", NULL);
    drv_spec_set (spec, "y", "x", NULL);
    drv_spec_set (spec, "horizon", "3", NULL);
    drv_spec_set (spec, "fix", "level=0.5", NULL);
    drv_spec_set (spec, "intervention", intervention, NULL);

    g_autoptr (DrvDocument) document = drv_document_new (data, "data.csv", NULL);
    drv_spec_set (document->reading, "decimal", "comma", NULL);
    drv_document_add_analysis (document, "first", spec);

    g_autofree char *json = drv_document_to_json (document);
    add_text (seeds, json);
  }
}

static int
compare_seeds (gconstpointer a, gconstpointer b)
{
  return g_bytes_compare (*(GBytes *const *) a, *(GBytes *const *) b);
}

GPtrArray *
drv_fuzz_list_seeds (const char *target, const char *root)
{
  GPtrArray *seeds = g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);

  for (gsize i = 0; i < G_N_ELEMENTS (written); i++)
    if (g_str_equal (written[i].target, target))
      add_text (seeds, written[i].text);
  add_samples (seeds, target, root);
  if (g_str_equal (target, "projects"))
    add_projects (seeds);
  /* A folder lists its files in no fixed order. */
  g_ptr_array_sort (seeds, compare_seeds);
  return seeds;
}
