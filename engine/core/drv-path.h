/* The estimates of an unobserved series through time. */
#pragma once

typedef struct {
  double *mean, *se;
} DrvMoments;

typedef struct {
  DrvMoments predicted; /* given the data before t */
  DrvMoments filtered;  /* through t */
  DrvMoments smoothed;  /* all of it */
} DrvPath;
