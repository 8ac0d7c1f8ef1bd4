#include "report/drv-shape.h"

static void
add_point (GArray *path, double x, double y)
{
  DrvShapePoint point = { x, y };
  gboolean lifted = path->len == 0 || isnan (g_array_index (path, DrvShapePoint, path->len - 1).y);

  if (!(lifted && isnan (y)))
    g_array_append_val (path, point);
}

void
drv_shape_add_line (GArray *path, DrvShapePoint from, DrvShapePoint to)
{
  add_point (path, from.x, NAN);
  add_point (path, from.x, from.y);
  add_point (path, to.x, to.y);
}

static double
get_half_step (const DrvLayer *layer, const double *x)
{
  int n = layer->y->length;

  return n > 1 ? (x[n - 1] - x[0]) / (n - 1) / 2 : 0.5;
}

/* The area's lower and upper edges, `share` of the way from point t to point `next`. FALSE where
 * there is no area. */
static gboolean
find_edges (const DrvLayer *layer, int t, int next, double share, double edges[2])
{
  const double *y = layer->y->values;
  double nearest = y[share < 0.5 ? t : next];

  if (layer->kind == DRV_LAYER_BAND) {
    edges[0] = y[t] + share * (y[next] - y[t]);
    edges[1] = layer->y2->values[t] + share * (layer->y2->values[next] - layer->y2->values[t]);
    return edges[0] < edges[1];
  }
  edges[0] = layer->kind == DRV_LAYER_SHADE ? -INFINITY : fmin (nearest, 0);
  edges[1] = layer->kind == DRV_LAYER_SHADE ? INFINITY : fmax (nearest, 0);
  return layer->kind == DRV_LAYER_SHADE ? nearest > 0.5 : edges[0] < edges[1];
}

void
drv_shape_add_area (GArray *path,
                    const DrvShapeFrame *frame,
                    const DrvLayer *layer,
                    const double *x)
{
  int n = layer->y->length;
  double pixel = (frame->right - frame->left) / frame->width;
  double inset = DRV_SHAPE_PEN_PIXELS / 2 * (frame->top - frame->bottom) / frame->height;
  double reach = layer->kind == DRV_LAYER_BAND ? 0 : get_half_step (layer, x);
  double from = fmax (x[0] - reach, frame->left) + pixel;
  double to = fmin (x[n - 1] + reach, frame->right) - pixel;

  for (int k = 0, t = 0; k < frame->width && from + k * pixel <= to; k++) {
    double at = from + k * pixel, edges[2];

    while (t + 2 < n && x[t + 1] < at)
      t++;

    int next = MIN (t + 1, n - 1);
    double share = x[next] > x[t] ? (at - x[t]) / (x[next] - x[t]) : 0;
    gboolean present = find_edges (layer, t, next, share, edges);
    double low = fmax (edges[0], frame->bottom) + inset, high = fmin (edges[1], frame->top) - inset;

    add_point (path, at, !present || low > high ? NAN : k % 2 == 0 ? low : high);
  }
}

void
drv_shape_add_bar_edges (GArray *path, const DrvLayer *layer, const double *x)
{
  double half = get_half_step (layer, x);

  for (int t = 0; t < layer->y->length; t++) {
    add_point (path, x[t] - half, 0);
    add_point (path, x[t] - half, layer->y->values[t]);
    add_point (path, x[t] + half, layer->y->values[t]);
    add_point (path, x[t] + half, 0);
  }
}
