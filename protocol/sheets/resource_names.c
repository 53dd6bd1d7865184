/* A resource exists because a cell names it, so a name that may mean something else is refused. */
#include "protocol/sheets/sheet.h"

#include <ctype.h>
#include <string.h>

#define DIGITS "0123456789"
#define IF_MEANT "; if it is one, give its capacity in a row with no task"

enum { SHORTEST_WORD = 3 };

/* The letters of two bytes: Latin, Greek and Cyrillic. It does not depend on the locale. */
static unsigned small_letter(unsigned letter) {
  static const struct {
    unsigned first, last, step, shift;
  } capitals[] = {{0xc0, 0xd6, 1, 32},   {0xd8, 0xde, 1, 32},   {0x100, 0x12e, 2, 1},
                  {0x139, 0x147, 2, 1},  {0x14a, 0x176, 2, 1},  {0x179, 0x17d, 2, 1},
                  {0x391, 0x3ab, 1, 32}, {0x400, 0x40f, 1, 80}, {0x410, 0x42f, 1, 32}};
  for (size_t i = 0; i < sizeof capitals / sizeof *capitals; i++)
    if (letter >= capitals[i].first && letter <= capitals[i].last &&
        (letter - capitals[i].first) % capitals[i].step == 0)
      return letter + capitals[i].shift;
  return letter;
}

static char *key_of(pv_sheet *sheet, const char *name) {
  char *key = pv_copy_of(sheet, name), *end = key;
  for (const unsigned char *next = (const unsigned char *)name; *next; next++) {
    if ((*next & 0xe0) == 0xc0 && (next[1] & 0xc0) == 0x80) {
      unsigned letter = small_letter((*next & 0x1fU) << 6 | (next[1] & 0x3fU));
      *end++ = (char)(0xc0 | letter >> 6);
      *end++ = (char)(0x80 | (letter & 0x3f));
      next++;
    } else if (*next != ' ') {
      *end++ = (char)tolower(*next);
    }
  }
  *end = 0;
  return key;
}

/* "Saw 1" and "saw1" are one resource, whose id is the first spelling. */
int32_t pv_resource_named(pv_sheet *sheet, const pv_cell *cell, const char *name) {
  int32_t known = pv_names_add(&sheet->resource_keys, &sheet->scratch, key_of(sheet, name));
  if (known >= 0)
    return known;
  pv_model *model = sheet->model;
  pv_resource resource = {.id = pv_keep_text(&model->memory, name, strlen(name)), .capacity = 1};
  PV_PUSH(&model->memory, model->resources, resource);
  PV_PUSH(&sheet->scratch, sheet->resources, (pv_sheet_resource){.first_named = *cell});
  return model->resources.count - 1;
}

/* As in "saw and drill", "either saw" and "TBD". */
static bool has_word_of_no_name(pv_sheet *sheet, const char *name) {
  static const char *const space[] = {" ", NULL};
  static const char *const words[] = {"and",  "or", "and/or", "with", "plus", "then", "either", "both", "any", "und",
                                      "oder", "et", "ou",     "tbd",  "tbc",  "?",    "&",      "/",    "+",   NULL};
  for (char *rest = pv_copy_of(sheet, name); rest;)
    if (pv_is_among(pv_take_piece(&rest, space), words))
      return true;
  return false;
}

/* "saw+crew" and "saw/lathe" are lists, but "C++" and "A/C" are only if the sheet has one of the parts. */
static bool is_list(pv_sheet *sheet, const char *key) {
  static const char *const marks[] = {"/", "&", "*", "[", NULL};
  const char *plus = strchr(key, '+');
  if (plus && plus > key && isalnum((unsigned char)plus[1]))
    return true;
  int32_t words = 0;
  for (char *rest = strpbrk(key, "/&*[") ? pv_copy_of(sheet, key) : NULL; rest;) {
    const char *part = pv_take_piece(&rest, marks);
    if (pv_names_find(&sheet->resource_keys, part) >= 0)
      return true;
    words += strlen(part) >= SHORTEST_WORD && !isdigit((unsigned char)*part);
  }
  return words > 1 && strpbrk(key, "/&");
}

static const char *after_times_sign(const char *text) {
  return strncmp(text, "\u00d7", 2) == 0 ? text + 2 : *text && strchr("xX*", *text) ? text + 1 : text;
}

/* As in "2 crew", "2x crew" and "2*crew", but not "3D printer" or "2 x 4". */
static bool begins_with_amount(const char *name) {
  const char *sign = name + strspn(name, DIGITS), *rest = after_times_sign(sign);
  return sign > name && (*rest == ' ' || (rest > sign && *rest && !isdigit((unsigned char)*rest)));
}

/* As in "x2", "x 2", "2x", "(2)", "(x2)", "[200%]" and "50%". */
static bool is_marked_amount(const char *text) {
  bool is_bracketed = *text == '(' || *text == '[';
  const char *sign = text + is_bracketed, *number = after_times_sign(sign);
  const char *digits = number + strspn(number, " "), *end = digits + strspn(digits, DIGITS);
  const char *rest = *end == '%' ? end + 1 : after_times_sign(end);
  return end > digits && (is_bracketed || number > sign || rest > end) && !rest[strspn(rest, ")]")];
}

static bool ends_in_amount(const char *name) {
  for (const char *next = name + 1; *next; next++)
    if (*next != ' ' && (next[-1] == ' ' || strchr("([*\xc3", *next)) && is_marked_amount(next))
      return true;
  return false;
}

/* "crewx2" beside a crew, and "crew 2" beside a crew of several. */
static bool counts_another(pv_sheet *sheet, const char *key) {
  char *stem = pv_copy_of(sheet, key), *end = stem + strlen(stem);
  while (end > stem && isdigit((unsigned char)end[-1]))
    end--;
  if (end == stem || !*end)
    return false;
  *end = 0;
  int32_t other = pv_names_find(&sheet->resource_keys, stem);
  if (other >= 0 || end[-1] != 'x')
    return other >= 0 && sheet->model->resources.at[other].capacity > 1;
  end[-1] = 0;
  return pv_names_find(&sheet->resource_keys, stem) >= 0;
}

/* The same for "saw-1" and "saw 1", and for "saw" and "saws", but not for "1-12" and "11-2". */
static const char *likeness_of(pv_sheet *sheet, const char *key) {
  char *likeness = pv_copy_of(sheet, key), *end = likeness;
  for (const char *next = key; *next; next++)
    if (!strchr("-_.#?", *next) || (next > key && isdigit((unsigned char)next[-1]) && isdigit((unsigned char)next[1])))
      *end++ = *next;
  end -= end - likeness > SHORTEST_WORD && end[-1] == 's' && isalpha((unsigned char)end[-2]);
  *end = 0;
  return likeness;
}

static bool is_vouched_for(const pv_sheet_resource *resource) {
  return resource->has_own_row && resource->last_mode;
}

static bool check_name(pv_sheet *sheet, int32_t r) {
  const pv_cell *cell = &sheet->resources.at[r].first_named;
  const char *name = sheet->model->resources.at[r].id, *key = sheet->resource_keys.list.at[r];
  if (has_word_of_no_name(sheet, name) || is_list(sheet, key) || begins_with_amount(name) || ends_in_amount(name) ||
      counts_another(sheet, key))
    return pv_refuse_value(sheet, cell, name,
                           "does not look like one resource: write \"saw, crew:2\" for a saw and two of the crew, and "
                           "\"saw | lathe\" for either" IF_MEANT);
  return true;
}

bool pv_check_resource_names(pv_sheet *sheet) {
  pv_names likenesses = {0};
  PV_VECTOR(int32_t) owners = {0};
  for (int32_t r = 0; r < sheet->resources.count; r++) {
    const pv_sheet_resource *resource = &sheet->resources.at[r];
    if (!is_vouched_for(resource) && !check_name(sheet, r))
      return false;
    int32_t known = pv_names_add(&likenesses, &sheet->scratch, likeness_of(sheet, sheet->resource_keys.list.at[r]));
    if (known < 0 || known >= owners.count) {
      PV_PUSH(&sheet->scratch, owners, r);
      continue;
    }
    const pv_sheet_resource *other = &sheet->resources.at[owners.at[known]];
    if (!resource->has_own_row || !other->has_own_row)
      return pv_refuse_cell(sheet, &resource->first_named, 422,
                            "\"%.60s\" looks like \"%.60s\" in cell %s: spell them alike, or give each its capacity in "
                            "a row with no task",
                            sheet->model->resources.at[r].id, sheet->model->resources.at[owners.at[known]].id,
                            pv_name_cell(&other->first_named).text);
  }
  return true;
}
