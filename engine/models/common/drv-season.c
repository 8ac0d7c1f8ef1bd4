#include "models/common/drv-season.h"

#define LONG_PERIOD 24
#define FEW_HARMONICS 8

gboolean
drv_season_read (DrvSeason *self, const DrvSpec *spec, const DrvSample *sample, GError **error)
{
  double period =
      drv_spec_get_number (spec, "period", drv_frequency_get_period (sample->frequency));
  gboolean given = drv_spec_is_set (spec, "period");
  gboolean asked =
      given || drv_spec_is_set (spec, "seasonal") || drv_spec_is_set (spec, "harmonics");
  gboolean too_short = drv_frequency_counts_days (sample->frequency) && sample->n < 2 * period;

  *self = (DrvSeason){ 0 };
  if (drv_spec_is (spec, "seasonal", "none") || (!asked && (period < 2 || too_short)))
    return TRUE;
  if (period < 2)
    return drv_fail (error, "period",
                     _ ("This data has no seasons of its own. Give the seasonal’s period, or leave "
                        "the seasonal out."));

  int all = (int) (period / 2);
  self->period = period;
  self->n_harmonics =
      drv_spec_get_int (spec, "harmonics", !given && period > LONG_PERIOD ? FEW_HARMONICS : all);
  return self->n_harmonics <= all ||
         drv_fail (error, "harmonics", _ ("A period of %g has at most %d harmonics, not %d."),
                   period, all, self->n_harmonics);
}
