/* A number to drag or to type, in an option's row, with the log-likelihood drawn along its track. A
 * whole drag is one undo step. */
#pragma once

#include "form/drv-option-row.h"

#define DRV_TYPE_SLIDER (drv_slider_get_type ())
G_DECLARE_FINAL_TYPE (DrvSlider, drv_slider, DRV, SLIDER, GtkBox)

typedef enum {
  DRV_SLIDER_FACTOR,   /* a discount factor */
  DRV_SLIDER_SIGNED,   /* from −reach to reach */
  DRV_SLIDER_VARIANCE, /* from 0 to reach² */
} DrvSliderScale;

typedef void (*DrvSliderFunc) (DrvOptionRow *row, DrvSlider *slider, double value);

/* `name` is its widget name, and `label` its accessible one. */
DrvSlider *
drv_slider_new (DrvSliderScale scale, const char *name, const char *label, DrvSliderFunc moved);
void drv_slider_set_reach (DrvSlider *self, double reach);
/* NAN is "not known yet". A value that the user did not choose is shown paler. */
void drv_slider_show (DrvSlider *self, double value, gboolean chosen);
double drv_slider_get_value (DrvSlider *self);

/* Takes the parameter's profile from the result. A draft has none, so the last one stays. */
void drv_slider_show_profile (DrvSlider *self, const DrvResult *result, const char *param);
/* Where that profile is highest, or NAN. */
double drv_slider_get_peak (DrvSlider *self);
