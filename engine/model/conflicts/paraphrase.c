/* An expression as text for a person. The model has only what reading made of it, so it may differ from what was
 * written. */
#include "engine/model/conflicts/wording.h"
#include "engine/model/language/catalogue.h"
#include "engine/model/language/forms.h"

#include <string.h>

enum { LONGEST_NAME = 80, LONGEST_PARAPHRASE = 160 };

/* How tightly the signs bind. */
enum { LOOSEST, IFF, IMPLIES, OR, XOR, AND, NOT, COMPARISON, SUM, PRODUCT, NEGATION, ATOM };

typedef struct writer {
  pv_text *out;
  const pv_model *model;
  size_t end; /* once the text is so long, the rest is left out */
} writer;

void pv_cite(pv_text *out, const char *name, const char *mark) {
  size_t length = strnlen(name, LONGEST_NAME);
  while (((unsigned char)name[length] & 0xC0) == 0x80) /* inside a character */
    length--;
  pv_text_add(out, mark);
  pv_text_append(out, name, length);
  pv_text_add(out, name[length] ? "..." : "");
  pv_text_add(out, mark);
}

/* NULL for a plugin's own operation. */
static const pv_operator *operator_of(const pv_expression *node) {
  if (node->op == PV_OP_OPEN)
    return pv_find_operator(NULL, node->open->operation->name, strlen(node->open->operation->name));
  int32_t position = 0;
  while (pv_operator_at(NULL, position)->op != node->op)
    position++;
  return pv_operator_at(NULL, position);
}

static const char *name_of(const pv_expression *node) {
  if (node->op == PV_OP_OPEN)
    return node->open->operation->name;
  return node->op == PV_OP_ADD ? "sum" : node->op == PV_OP_RELATION ? node->relation->name : operator_of(node)->name;
}

/* No one writes a conversion. */
static const pv_expression *unconverted(const pv_expression *node) {
  return node->op == PV_OP_OPEN && node->open->operation && !node->open->operation->name ? node->items[0] : node;
}

static int binding_of(const pv_expression *node) {
  static const int bindings[PV_OP_IF] = {
      [PV_OP_ADD] = SUM,       [PV_OP_SUB] = SUM,       [PV_OP_MUL] = PRODUCT,    [PV_OP_EQ] = COMPARISON,
      [PV_OP_NE] = COMPARISON, [PV_OP_LT] = COMPARISON, [PV_OP_LE] = COMPARISON,  [PV_OP_GT] = COMPARISON,
      [PV_OP_GE] = COMPARISON, [PV_OP_IN] = COMPARISON, [PV_OP_AND] = AND,        [PV_OP_OR] = OR,
      [PV_OP_XOR] = XOR,       [PV_OP_IFF] = IFF,       [PV_OP_IMPLIES] = IMPLIES};
  pv_op op = node->op;
  if (op == PV_OP_OPEN) {
    const pv_operator *sign = node->open->operation ? operator_of(node) : NULL;
    if (!sign || !sign->infix)
      return sign && sign->op == PV_OP_IN ? COMPARISON : ATOM;
    if (sign->op == PV_OP_OPEN)
      return PRODUCT;
    op = sign->op;
  }
  if (op == PV_OP_NOT || op == PV_OP_NEG)
    return op == PV_OP_NOT ? NOT : NEGATION;
  return op < PV_OP_IF && bindings[op] && node->count > 1 ? bindings[op] : ATOM;
}

static const pv_declaration *declaration_of(const pv_model *model, int64_t value) {
  int32_t low = 0;
  for (int32_t high = model->declarations.count - 1; low < high;) {
    int32_t middle = low + (high - low + 1) / 2;
    if (model->declarations.at[middle].first <= value)
      low = middle;
    else
      high = middle - 1;
  }
  return &model->declarations.at[low];
}

static void write_identifier(pv_text *out, const char *name) {
  static const char plain[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  pv_cite(out, name, name[strspn(name, plain)] || (*name >= '0' && *name <= '9') ? "`" : "");
}

static void write_variable(const writer *job, int64_t value) {
  const pv_declaration *declared = declaration_of(job->model, value);
  write_identifier(job->out, declared->name);
  if (declared->size >= 0)
    pv_text_format(job->out, "[%d]", (int)(value - declared->first));
}

/* The declared array whose items are the node's, or NULL. */
static const pv_declaration *array_under(const pv_model *model, const pv_expression *node) {
  if (node->count == 0 || node->items[0]->op != PV_OP_VARIABLE)
    return NULL;
  const pv_declaration *declared = declaration_of(model, node->items[0]->value);
  return declared->expression->items == node->items ? declared : NULL;
}

static void write_node(const writer *job, const pv_expression *node, int least_binding);

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static void write_items(const writer *job, const pv_expression *node, const char *sign, int binding) {
  const pv_declaration *whole = array_under(job->model, node);
  if (whole)
    write_identifier(job->out, whole->name);
  for (int32_t i = 0; !whole && i < node->count; i++) {
    if (i > 0)
      pv_text_format(job->out, sign ? " %s " : ", %s", sign ? sign : "");
    if (job->out->length >= job->end && (node->count > 2 || node->items[i]->op != PV_OP_CONSTANT)) {
      pv_text_add(job->out, "...");
      return;
    }
    write_node(job, node->items[i], i == 0 && (binding == SUM || binding == PRODUCT) ? binding : binding + 1);
  }
}

/* NOLINTNEXTLINE(misc-no-recursion): likewise */
static void write_call(const writer *job, const pv_expression *node) {
  if (pv_has_form(node)) {
    write_identifier(job->out, node->form->name ? node->form->name : operator_of(node)->name);
    pv_text_add(job->out, "(...)");
  } else if (node->op == PV_OP_OPEN && !node->open->operation) {
    pv_cite(job->out, node->open->text, node->type == PV_TYPE_TEXT ? "\"" : "");
  } else if (node->op == PV_OP_ELEMENT ||
             (node->op == PV_OP_OPEN && node->count == 2 && strcmp(name_of(node), "element") == 0)) {
    write_node(job, node->items[0], ATOM);
    pv_text_add(job->out, "[");
    write_node(job, node->items[1], LOOSEST);
    pv_text_add(job->out, "]");
  } else if (node->op == PV_OP_ARRAY) {
    bool has_name = array_under(job->model, node);
    pv_text_add(job->out, has_name ? "" : "[");
    write_items(job, node, NULL, LOOSEST);
    pv_text_add(job->out, has_name ? "" : "]");
  } else {
    pv_text_format(job->out, "%s(", name_of(node));
    write_items(job, node, NULL, LOOSEST);
    pv_text_add(job->out, ")");
  }
}

/* NOLINTNEXTLINE(misc-no-recursion): likewise */
static void write_node(const writer *job, const pv_expression *node, int least_binding) {
  node = unconverted(node);
  int binding = array_under(job->model, node) ? ATOM : binding_of(node);
  pv_text_add(job->out, binding < least_binding ? "(" : "");
  if (node->op == PV_OP_CONSTANT && node->type == PV_TYPE_BOOL) {
    pv_text_add(job->out, node->value ? "true" : "false");
  } else if (node->op == PV_OP_CONSTANT) {
    pv_text_integer(job->out, node->value);
  } else if (node->op == PV_OP_TASK) {
    write_identifier(job->out, job->model->tasks.at[node->value].id);
  } else if (binding == NOT || binding == NEGATION) {
    pv_text_add(job->out, binding == NOT ? "not " : "-");
    write_node(job, node->items[0], ATOM);
  } else if (binding != ATOM) {
    const pv_operator *sign = operator_of(node);
    write_items(job, node, sign->infix ? sign->infix : sign->name, binding);
  } else if (node->op == PV_OP_VARIABLE) {
    write_variable(job, node->value);
  } else {
    write_call(job, node);
  }
  pv_text_add(job->out, binding < least_binding ? ")" : "");
}

void pv_paraphrase(pv_text *out, const pv_model *model, const pv_expression *expression) {
  write_node(&(writer){out, model, out->length + LONGEST_PARAPHRASE}, expression, LOOSEST);
}
