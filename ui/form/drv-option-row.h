/* One option of a form: its label, the editor of its type, and any error that it caused. */
#pragma once

#include "form/drv-form.h"

#define DRV_TYPE_OPTION_ROW (drv_option_row_get_type ())
G_DECLARE_FINAL_TYPE (DrvOptionRow, drv_option_row, DRV, OPTION_ROW, GtkBox)

/* How one type of option is edited. `state` is a zeroed block of `state_size` that the row owns. */
typedef struct {
  gsize state_size;
  void (*build) (DrvOptionRow *row, gpointer state);
  /* Shows the form's content. It runs inside the controls' own signals, and many times a second
   * during a drag: change widgets in place rather than make new ones. */
  void (*update) (DrvOptionRow *row, gpointer state);
} DrvEditor;

extern const DrvEditor drv_editor_flag, drv_editor_choice, drv_editor_integer, drv_editor_text,
    drv_editor_orders, drv_editor_series, drv_editor_series_list, drv_editor_regressors,
    drv_editor_interventions, drv_editor_discounts, drv_editor_assignments, drv_editor_equations;

/* NULL for a type that has no editor. The row's widget name is the option's. */
GtkWidget *drv_option_row_new (DrvForm *form, const DrvOption *option);
void drv_option_row_update (DrvOptionRow *self, const GError *error);

/* For editors. */
/* The row that a control is in; NULL once it has been taken out, or while the form is being filled.
 */
DrvOptionRow *drv_option_row_for (gpointer control);
DrvForm *drv_option_row_get_form (DrvOptionRow *self);
const DrvOption *drv_option_row_get_option (DrvOptionRow *self);
const DrvFormContent *drv_option_row_get_content (DrvOptionRow *self);
gpointer drv_option_row_get_state (DrvOptionRow *self);
const char *const *drv_option_row_get_values (DrvOptionRow *self);

/* Beside the label, named and described by it; and below it, at full width. */
void drv_option_row_add_control (DrvOptionRow *self, GtkWidget *control);
void drv_option_row_add_body (DrvOptionRow *self, GtkWidget *body);
/* Gives a box `count` children, making or removing them at its end. */
void drv_option_row_resize_list (DrvOptionRow *self,
                                 GtkWidget *box,
                                 int count,
                                 GtkWidget *(*create) (DrvOptionRow *row));

/* These submit the edit, or show why it is refused. NULL clears the option, or removes that value;
 * an index past the last adds one. */
void drv_option_row_set (DrvOptionRow *self, const char *value);
void drv_option_row_set_list (DrvOptionRow *self, const char *const *values);
void drv_option_row_set_nth (DrvOptionRow *self, int index, const char *value);
void drv_option_row_refuse (DrvOptionRow *self, const char *message);

/* An entry that calls `commit` on Enter and on losing the focus, if its text was changed. */
GtkWidget *
drv_committing_entry_new (int width_chars,
                          void (*commit) (DrvOptionRow *row, GtkWidget *entry, const char *text));
/* Leaves alone what the user is still typing. */
void drv_committing_entry_set_text (GtkWidget *entry, const char *text);
/* A number as typed, with either decimal mark, in the spec's form; and the reverse. */
char *drv_number_from_typed (const char *text);
char *drv_number_to_typed (const char *text);
/* A date as the window shows it or as files write it, in the spec's form; else the text itself. */
char *drv_date_from_typed (const DrvDataset *dataset, const char *text);
char *drv_date_to_typed (const DrvDataset *dataset, const char *text);
