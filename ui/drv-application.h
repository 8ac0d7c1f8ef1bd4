#pragma once

#include <adwaita.h>

#define DRV_APPLICATION_ID "org.deriva.Deriva"

#define DRV_TYPE_APPLICATION (drv_application_get_type ())
G_DECLARE_FINAL_TYPE (DrvApplication, drv_application, DRV, APPLICATION, AdwApplication)

DrvApplication *drv_application_new (void);
