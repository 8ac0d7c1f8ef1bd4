#include "models/custom/drv-graph.h"

#include <math.h>
#include <string.h>

#define MAX_NODES 1000000

struct _DrvGraph {
  GPtrArray *nodes;
  GHashTable *known;
};

static guint
hash_node (gconstpointer key)
{
  const DrvNode *node = key;
  guint64 hash;

  memcpy (&hash, &node->number, sizeof hash);
  hash += node->op * 16 + node->uses;
  for (int i = 0; i < 3; i++)
    hash = hash * 1000003 + node->args[i];
  return (guint) (hash ^ hash >> 32);
}

static gboolean
nodes_equal (gconstpointer first, gconstpointer second)
{
  const DrvNode *a = first, *b = second;

  return a->op == b->op && a->uses == b->uses && a->number == b->number &&
         memcmp (a->args, b->args, sizeof a->args) == 0;
}

static int
intern (DrvGraph *self, const DrvNode *wanted)
{
  DrvNode *node = g_hash_table_lookup (self->known, wanted);

  if (node != NULL)
    return node->index;
  if (drv_graph_is_full (self))
    return DRV_NODE_ZERO;
  node = g_memdup2 (wanted, sizeof *wanted);
  node->index = drv_graph_count (self);
  node->derived_for = -1;
  g_ptr_array_add (self->nodes, node);
  g_hash_table_add (self->known, node);
  return node->index;
}

DrvGraph *
drv_graph_new (void)
{
  DrvGraph *self = g_new0 (DrvGraph, 1);

  self->nodes = g_ptr_array_new_with_free_func (g_free);
  self->known = g_hash_table_new (hash_node, nodes_equal);
  drv_graph_number (self, 0);
  drv_graph_number (self, 1);
  return self;
}

void
drv_graph_free (DrvGraph *self)
{
  if (self == NULL)
    return;
  g_hash_table_unref (self->known);
  g_ptr_array_unref (self->nodes);
  g_free (self);
}

int
drv_graph_count (const DrvGraph *self)
{
  return (int) self->nodes->len;
}

const DrvNode *
drv_graph_get (const DrvGraph *self, int node)
{
  return self->nodes->pdata[node];
}

gboolean
drv_graph_is_full (const DrvGraph *self)
{
  return self->nodes->len >= MAX_NODES;
}

int
drv_graph_number (DrvGraph *self, double number)
{
  /* Adding zero turns −0 into 0. */
  return intern (self, &(DrvNode){ DRV_OP_NUMBER, .number = number + 0.0 });
}

int
drv_graph_input (DrvGraph *self, DrvUses kind, int index)
{
  guint64 bit = kind & DRV_USES_VARIABLES ? G_GUINT64_CONSTANT (1) << index % 64 : 0;

  return intern (self, &(DrvNode){ DRV_OP_NAME, { index }, .uses = kind, .variables = bit });
}

/* The node that the operation comes to without being carried out, or −1. */
static int
simplify (DrvGraph *self, DrvOp op, int a, int b, int c)
{
  const DrvNode *first = drv_graph_get (self, a);

  switch (op) {
  case DRV_OP_ADD:
    return a == DRV_NODE_ZERO ? b : b == DRV_NODE_ZERO ? a : -1;
  case DRV_OP_SUBTRACT:
    return b == DRV_NODE_ZERO ? a : -1;
  case DRV_OP_MULTIPLY:
    if (a == DRV_NODE_ZERO || b == DRV_NODE_ZERO)
      return DRV_NODE_ZERO;
    return a == DRV_NODE_ONE ? b : b == DRV_NODE_ONE ? a : -1;
  case DRV_OP_DIVIDE:
    return a == DRV_NODE_ZERO || b == DRV_NODE_ONE ? a : -1;
  case DRV_OP_POWER:
    return b == DRV_NODE_ZERO ? DRV_NODE_ONE : b == DRV_NODE_ONE ? a : -1;
  case DRV_OP_IF:
    if (first->op == DRV_OP_NUMBER)
      return first->number != 0 ? b : c;
    return b == c ? b : -1;
  default:
    return -1;
  }
}

/* Whether the operation is affine in the inputs of this kind, if its arguments are. */
static gboolean
keeps_affine (DrvOp op, const DrvNode *a, const DrvNode *b, DrvUses kind)
{
  switch (op) {
  case DRV_OP_NEGATE:
  case DRV_OP_ADD:
  case DRV_OP_SUBTRACT:
    return TRUE;
  case DRV_OP_MULTIPLY:
    return !(a->uses & kind) || !(b->uses & kind);
  case DRV_OP_DIVIDE:
    return !(b->uses & kind);
  default:
    return !(a->uses & kind) && (op == DRV_OP_IF || !(b->uses & kind));
  }
}

int
drv_graph_apply (DrvGraph *self, DrvOp op, int a, int b, int c)
{
  const DrvNode *args[] = { drv_graph_get (self, a), drv_graph_get (self, b),
                            drv_graph_get (self, c) };
  DrvNode node = { op, { a, b, c } };
  int simpler = simplify (self, op, a, b, c);

  if (simpler >= 0)
    return simpler;
  node.curved = !keeps_affine (op, args[0], args[1], DRV_USES_VARIABLES);
  node.curved_in_shocks = !keeps_affine (op, args[0], args[1], DRV_USES_SHOCKS);
  for (int i = 0; i < 3; i++) {
    node.uses |= args[i]->uses;
    node.variables |= args[i]->variables;
    node.curved |= args[i]->curved;
    node.curved_in_shocks |= args[i]->curved_in_shocks;
  }
  if (node.uses == 0)
    return drv_graph_number (self,
                             drv_op_apply (op, args[0]->number, args[1]->number, args[2]->number));
  return intern (self, &node);
}

static int
binary (DrvGraph *self, DrvOp op, int a, int b)
{
  return drv_graph_apply (self, op, a, b, DRV_NODE_ZERO);
}

static int
unary (DrvGraph *self, DrvOp op, int a)
{
  return binary (self, op, a, DRV_NODE_ZERO);
}

int
drv_graph_add (DrvGraph *self, int a, int b)
{
  return binary (self, DRV_OP_ADD, a, b);
}

int
drv_graph_multiply (DrvGraph *self, int a, int b)
{
  return binary (self, DRV_OP_MULTIPLY, a, b);
}

/* f′(a), where the node is f (a). */
static int
find_slope (DrvGraph *self, const DrvNode *node)
{
  const int one = DRV_NODE_ONE, f = node->index, a = node->args[0];

  switch (node->op) {
  case DRV_OP_NEGATE:
    return drv_graph_number (self, -1);
  case DRV_OP_LOG:
    return binary (self, DRV_OP_DIVIDE, one, a);
  case DRV_OP_LOG10:
    return binary (self, DRV_OP_DIVIDE, drv_graph_number (self, 1 / G_LN10), a);
  case DRV_OP_EXP:
    return f;
  case DRV_OP_SQRT:
    return binary (self, DRV_OP_DIVIDE, drv_graph_number (self, 0.5), f);
  case DRV_OP_ABS:
    return binary (self, DRV_OP_SUBTRACT, binary (self, DRV_OP_GREATER, a, DRV_NODE_ZERO),
                   binary (self, DRV_OP_LESS, a, DRV_NODE_ZERO));
  case DRV_OP_SIN:
    return unary (self, DRV_OP_COS, a);
  case DRV_OP_COS:
    return unary (self, DRV_OP_NEGATE, unary (self, DRV_OP_SIN, a));
  case DRV_OP_TAN:
    return drv_graph_add (self, one, drv_graph_multiply (self, f, f));
  case DRV_OP_ATAN:
    return binary (self, DRV_OP_DIVIDE, one,
                   drv_graph_add (self, one, drv_graph_multiply (self, a, a)));
  case DRV_OP_TANH:
    return binary (self, DRV_OP_SUBTRACT, one, drv_graph_multiply (self, f, f));
  case DRV_OP_LOGISTIC:
    return drv_graph_multiply (self, f, binary (self, DRV_OP_SUBTRACT, one, f));
  default: /* comparisons */
    return DRV_NODE_ZERO;
  }
}

/* (aᵇ)′ = b·aᵇ⁻¹·a′ + aᵇ·log a·b′. A term vanishes with its derivative, so a may be negative. */
static int
derive_power (DrvGraph *self, const DrvNode *node, int da, int db)
{
  int a = node->args[0], b = node->args[1];
  int lowered = binary (self, DRV_OP_POWER, a, binary (self, DRV_OP_SUBTRACT, b, DRV_NODE_ONE));
  int by_base = drv_graph_multiply (self, b, lowered);
  int by_exponent = drv_graph_multiply (self, node->index, unary (self, DRV_OP_LOG, a));

  return drv_graph_add (self, drv_graph_multiply (self, by_base, da),
                        drv_graph_multiply (self, by_exponent, db));
}

static int
derive_operation (DrvGraph *self, const DrvNode *node, int variable)
{
  int a = node->args[0], b = node->args[1];
  int da = drv_graph_derive (self, a, variable), db = drv_graph_derive (self, b, variable);

  switch (node->op) {
  case DRV_OP_ADD:
  case DRV_OP_SUBTRACT:
    return binary (self, node->op, da, db);
  case DRV_OP_MULTIPLY:
    return drv_graph_add (self, drv_graph_multiply (self, da, b), drv_graph_multiply (self, a, db));
  case DRV_OP_DIVIDE:
    return binary (self, DRV_OP_DIVIDE,
                   binary (self, DRV_OP_SUBTRACT, da, drv_graph_multiply (self, node->index, db)),
                   b);
  case DRV_OP_POWER:
    return derive_power (self, node, da, db);
  case DRV_OP_MIN:
    return drv_graph_apply (self, DRV_OP_IF, binary (self, DRV_OP_LESS, a, b), da, db);
  case DRV_OP_MAX:
    return drv_graph_apply (self, DRV_OP_IF, binary (self, DRV_OP_GREATER, a, b), da, db);
  case DRV_OP_IF:
    return drv_graph_apply (self, DRV_OP_IF, a, db,
                            drv_graph_derive (self, node->args[2], variable));
  default:
    return drv_graph_multiply (self, find_slope (self, node), da);
  }
}

int
drv_graph_derive (DrvGraph *self, int node, int variable)
{
  DrvNode *found = self->nodes->pdata[node];

  if (!(found->variables >> variable % 64 & 1) || drv_graph_is_full (self))
    return DRV_NODE_ZERO;
  if (found->op == DRV_OP_NAME)
    return found->args[0] == variable ? DRV_NODE_ONE : DRV_NODE_ZERO;
  if (found->derived_for != variable) {
    found->derivative = derive_operation (self, found, variable);
    found->derived_for = variable;
  }
  return found->derivative;
}
