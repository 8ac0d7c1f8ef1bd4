/* JSON output that is valid, and the same in every locale. */
#pragma once

#include "core/drv-dataset.h"

void drv_json_append_string (GString *out, const char *text);
/* 17 significant digits, or null. */
void drv_json_append_number (GString *out, double value);
void drv_json_append_numbers (GString *out, const double *values, int n);
void drv_json_append_strings (GString *out, const char *const *texts);
/* `"name": `, after a comma unless it is the first member of its object. */
void drv_json_append_key (GString *out, const char *name);
void drv_json_append_dates (GString *out, DrvFrequency frequency, const int *ticks, int n);
