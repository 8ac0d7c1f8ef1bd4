#include "models/custom/drv-machine.h"

#include "core/drv-number.h"

/* Points in a block: enough to hide the cost of choosing each operation. */
#define BULK_WIDTH 32

enum {
  PARAMS,
  DATA,
  VARIABLES,
  N_STAGES
};

/* Fields count registers, but for an input's `a`, which is its index. */
typedef struct {
  DrvOp op;
  int out, a, b, c;
} Instruction;

struct _DrvMachine {
  int width;
  double *registers; /* `width` values each */
  GArray *stages[N_STAGES];
  int *outputs;
  int n_outputs;
};

/* Gives a register to each node that the outputs need, and −1 to the rest. Returns how many. */
static int
assign_registers (const DrvGraph *graph, const GArray *outputs, int *registers)
{
  int count = 0;

  for (guint o = 0; o < outputs->len; o++)
    registers[g_array_index (outputs, int, o)] = TRUE;
  for (int i = drv_graph_count (graph) - 1; i >= 0; i--) {
    const DrvNode *node = drv_graph_get (graph, i);

    for (int k = 0; k < 3 && registers[i] && node->op > DRV_OP_NAME; k++)
      registers[node->args[k]] = TRUE;
    registers[i] = registers[i] ? count++ : -1;
  }
  return count;
}

static void
add_node (DrvMachine *self, const DrvNode *node, const int *registers)
{
  int stage = node->uses & DRV_USES_VARIABLES ? VARIABLES
              : node->uses & DRV_USES_DATA    ? DATA
                                              : PARAMS;
  Instruction step = { node->op, registers[node->index], node->args[0] };

  if (node->op == DRV_OP_NUMBER) {
    for (int l = 0; l < self->width; l++)
      self->registers[(gsize) step.out * self->width + l] = node->number;
    return;
  }
  if (node->op != DRV_OP_NAME)
    step = (Instruction){ node->op, step.out, registers[node->args[0]], registers[node->args[1]],
                          registers[node->args[2]] };
  g_array_append_val (self->stages[stage], step);
}

DrvMachine *
drv_machine_new (const DrvGraph *graph, const GArray *outputs, gboolean bulk)
{
  DrvMachine *self = g_new0 (DrvMachine, 1);
  g_autofree int *registers = g_new0 (int, drv_graph_count (graph));
  int count = assign_registers (graph, outputs, registers);

  self->width = bulk ? BULK_WIDTH : 1;
  self->registers = drv_doubles_new ((gsize) count * self->width, 0);
  for (int s = 0; s < N_STAGES; s++)
    self->stages[s] = g_array_new (FALSE, FALSE, sizeof (Instruction));
  for (int i = 0; i < drv_graph_count (graph); i++)
    if (registers[i] >= 0)
      add_node (self, drv_graph_get (graph, i), registers);

  self->n_outputs = (int) outputs->len;
  self->outputs = g_new (int, self->n_outputs + 1);
  for (int o = 0; o < self->n_outputs; o++)
    self->outputs[o] = registers[g_array_index (outputs, int, o)];
  return self;
}

void
drv_machine_free (DrvMachine *self)
{
  if (self == NULL)
    return;
  for (int s = 0; s < N_STAGES; s++)
    g_array_unref (self->stages[s]);
  g_free (self->registers);
  g_free (self->outputs);
  g_free (self);
}

G_ALWAYS_INLINE static inline void
operate (const Instruction *step, double *registers, gsize width, int count)
{
  double *restrict out = registers + step->out * width;
  const double *a = registers + step->a * width, *b = registers + step->b * width;

  switch (step->op) {
  case DRV_OP_ADD:
    for (int l = 0; l < count; l++)
      out[l] = a[l] + b[l];
    break;
  case DRV_OP_SUBTRACT:
    for (int l = 0; l < count; l++)
      out[l] = a[l] - b[l];
    break;
  case DRV_OP_MULTIPLY:
    for (int l = 0; l < count; l++)
      out[l] = a[l] * b[l];
    break;
  case DRV_OP_DIVIDE:
    for (int l = 0; l < count; l++)
      out[l] = a[l] / b[l];
    break;
  case DRV_OP_EXP:
    for (int l = 0; l < count; l++)
      out[l] = exp (a[l]);
    break;
  default:
    for (int l = 0; l < count; l++)
      out[l] = drv_op_apply (step->op, a[l], b[l], registers[step->c * width + l]);
  }
}

/* Runs a stage on `count` points, with input v of point l at inputs[v·stride + l·pace]. */
G_ALWAYS_INLINE static inline void
run_stage (DrvMachine *self, int stage, const double *inputs, gsize stride, int pace, int count)
{
  const Instruction *steps = (const Instruction *) self->stages[stage]->data;
  gsize width = self->width;

  for (guint i = 0; i < self->stages[stage]->len; i++) {
    if (steps[i].op != DRV_OP_NAME)
      operate (&steps[i], self->registers, width, count);
    else
      for (int l = 0; l < count; l++)
        self->registers[steps[i].out * width + l] =
            inputs ? inputs[steps[i].a * stride + l * pace] : 0;
  }
}

void
drv_machine_set_params (DrvMachine *self, const double *values)
{
  run_stage (self, PARAMS, values, 1, 0, self->width);
}

void
drv_machine_set_data (DrvMachine *self, const double *row)
{
  run_stage (self, DATA, row, 1, 0, self->width);
}

G_ALWAYS_INLINE static inline void
run_block (DrvMachine *self, const double *x, gsize stride, int count, double *out)
{
  run_stage (self, VARIABLES, x, stride, 1, count);
  for (int o = 0; o < self->n_outputs; o++)
    for (int l = 0; l < count; l++)
      out[o * stride + l] = self->registers[(gsize) self->outputs[o] * self->width + l];
}

void
drv_machine_run (DrvMachine *self, const double *x, int count, double *out)
{
  /* Spelt out, so that the compiler drops the loops over points. */
  if (count == 1)
    run_block (self, x, 1, 1, out);
  else
    for (int done = 0; done < count; done += self->width)
      run_block (self, x ? x + done : NULL, count, MIN (self->width, count - done), out + done);
}
