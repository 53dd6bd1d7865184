#include "protocol/sheets/columns.h"

#include "protocol/sheets/numbers.h"

#include <ctype.h>
#include <string.h>

enum { MOST_SPELLINGS = 24, LONGEST_TITLE = 1 << 16 };

static const char *const spellings[PV_COLUMN_UNKNOWN][MOST_SPELLINGS] = {
    [PV_COLUMN_ID] = {"id", "task id", "task no", "task number", "activity id", "operation id"},
    [PV_COLUMN_TASK] = {"task", "tasks", "activity", "operation", "step"},
    [PV_COLUMN_NAME] = {"name", "task name", "activity name", "operation name"},
    [PV_COLUMN_GROUP] = {"group", "order", "job", "project", "work order", "order id", "order no", "order number",
                         "job id", "job no", "job number", "job name"},
    [PV_COLUMN_DURATION] = {"duration", "time", "processing time", "run time"},
    [PV_COLUMN_USES] = {"resource", "resources", "uses", "machine", "machines", "resource name", "resource names",
                        "work centre", "work center", "operator", "worker", "tool"},
    [PV_COLUMN_MODES] = {"alternatives", "alternative", "modes"},
    [PV_COLUMN_AFTER] = {"after", "predecessors", "predecessor", "depends on", "dependencies"},
    [PV_COLUMN_RELEASE] = {"release", "release date", "release time", "earliest start", "earliest", "not before"},
    [PV_COLUMN_DEADLINE] = {"deadline", "latest end", "latest finish"},
    [PV_COLUMN_DUE] = {"due", "due date", "due time", "due by", "due at"},
    [PV_COLUMN_WEIGHT] = {"weight"},
    [PV_COLUMN_FAMILY] = {"family", "setup family"},
    [PV_COLUMN_OPTIONAL] = {"optional"},
    [PV_COLUMN_PAUSABLE] = {"pausable"},
    [PV_COLUMN_CAPACITY] = {"capacity"},
    [PV_COLUMN_BREAKS] = {"unavailable", "breaks", "break", "downtime"},
    [PV_COLUMN_NOTE] = {"notes", "note", "comments", "comment", "remarks", "remark", "description", "details",
                        "customer", "client", "product", "part", "material"},
};

/* Headings that are usual, but could mean two things. */
static const struct {
  const char *keys[6];
  const char *advice;
} doubtful[] = {
    {{"start", "startdate", "starttime", "startat"}, "; starts are the result, so did you mean \"earliest start\"?"},
    {{"end", "enddate", "endtime", "endat", "finish", "finishdate"},
     "; ends are the result, so did you mean \"due\" or \"deadline\"?"},
    {{"priority", "prio"}, "; did you mean \"weight\", where a larger number matters more?"},
};

pv_heading_key pv_key_of_heading(pv_slice text) {
  pv_heading_key key = {{0}};
  size_t length = 0;
  for (size_t i = 0; i < text.length && length + 1 < sizeof key.text; i++)
    if (isalnum((unsigned char)text.at[i]))
      key.text[length++] = (char)tolower((unsigned char)text.at[i]);
  return key;
}

/* What follows the spelling in the key, or NULL. */
static const char *after_spelling(const char *key, const char *spelling) {
  for (; *spelling; spelling++)
    if (*spelling != ' ' && *spelling != *key++)
      return NULL;
  return key;
}

static bool is_one_of(const char *key, const char *first, const char *second) {
  return strcmp(key, first) == 0 || strcmp(key, second) == 0;
}

/* As in "Duration (min)", "due in days" and "Due (DD/MM/YYYY)". */
static bool read_qualifier(const char *rest, pv_heading *heading) {
  pv_column_kind kind = heading->kind;
  bool has_dates = (kind >= PV_COLUMN_RELEASE && kind <= PV_COLUMN_DUE) || kind == PV_COLUMN_BREAKS;
  if (!*rest || strcmp(rest, "s") == 0) /* a plural, or seconds: see pv_read_heading */
    return true;
  if (has_dates || kind == PV_COLUMN_DURATION)
    heading->unit = pv_seconds_in(strncmp(rest, "in", 2) == 0 ? rest + 2 : rest);
  if (has_dates)
    heading->order = is_one_of(rest, "ddmmyyyy", "ddmmyy")   ? PV_DAY_FIRST
                     : is_one_of(rest, "mmddyyyy", "mmddyy") ? PV_MONTH_FIRST
                                                             : PV_ORDER_UNKNOWN;
  return heading->unit || heading->order || (has_dates && strcmp(rest, "yyyymmdd") == 0) ||
         (kind == PV_COLUMN_USES && strspn(rest, "0123456789") == strlen(rest));
}

static bool ends_in_lone_s(pv_slice text) {
  while (text.length && !isalnum((unsigned char)text.at[text.length - 1]))
    text.length--;
  return text.length > 1 && tolower((unsigned char)text.at[text.length - 1]) == 's' &&
         !isalnum((unsigned char)text.at[text.length - 2]);
}

pv_heading pv_read_heading(pv_slice text) {
  if (!text.length || *text.at == '#')
    return (pv_heading){.kind = text.length ? PV_COLUMN_NOTE : PV_COLUMN_BLANK};
  pv_heading_key key = pv_key_of_heading(text);
  if (!*key.text)
    return (pv_heading){.kind = PV_COLUMN_UNKNOWN};
  if (is_one_of(key.text, "minutes", "hours") || is_one_of(key.text, "seconds", "days"))
    return (pv_heading){.kind = PV_COLUMN_DURATION, .unit = pv_seconds_in(key.text)};
  for (pv_column_kind kind = 0; kind < PV_COLUMN_UNKNOWN; kind++) {
    for (const char *const *spelling = spellings[kind]; *spelling; spelling++) {
      const char *rest = after_spelling(key.text, *spelling);
      pv_heading heading = {.kind = kind};
      if (!rest || !read_qualifier(rest, &heading))
        continue;
      heading.unit = ends_in_lone_s(text) ? 1 : heading.unit;
      heading.says_date = heading.order || strstr(*spelling, "date");
      return heading;
    }
  }
  return (pv_heading){.kind = PV_COLUMN_UNKNOWN};
}

const char *pv_heading_advice(pv_slice text, pv_memory *memory) {
  pv_heading_key key = pv_key_of_heading(text);
  for (size_t d = 0; d < sizeof doubtful / sizeof *doubtful; d++)
    for (size_t k = 0; k < sizeof doubtful->keys / sizeof *doubtful->keys && doubtful[d].keys[k]; k++)
      if (strcmp(key.text, doubtful[d].keys[k]) == 0)
        return doubtful[d].advice;
  char *word = pv_keep_text(memory, text.at, text.length);
  word[strcspn(word, "([")] = 0;
  pv_spelling nearest = {.word = pv_trim(word)};
  for (pv_column_kind kind = 0; kind < PV_COLUMN_UNKNOWN; kind++)
    for (const char *const *spelling = spellings[kind]; *spelling; spelling++)
      pv_spelling_offer(&nearest, *spelling);
  const char *advice = pv_spelling_advice(&nearest);
  return pv_keep_text(memory, advice, strlen(advice));
}

/* Takes a row, and returns a bit for each kind of column that it names. */
static unsigned take_headings(pv_cursor *cursor) {
  unsigned kinds = 0;
  for (pv_cell cell = {0}; !cell.ends_row && cursor->next < 2 * (size_t)LONGEST_TITLE;) {
    cell = pv_take_cell(cursor);
    pv_column_kind kind = pv_read_heading(cell.raw).kind;
    kinds |= kind < PV_COLUMN_NOTE ? 1U << kind : 0;
  }
  return kinds;
}

static bool is_whole_header(unsigned kinds) {
  return (kinds & ((1U << PV_COLUMN_DURATION) - 1)) && (kinds & (1U << PV_COLUMN_DURATION | 1U << PV_COLUMN_MODES));
}

/* A column of row numbers is often headed "#". */
static bool is_comment(pv_cursor row) {
  pv_slice first = pv_take_cell(&row).raw;
  return first.length > 1 && memchr(first.at, '#', first.length);
}

pv_header_fit pv_find_header(pv_slice text, bool is_guess, pv_cursor *header) {
  int most = 1;
  for (const char *separator = ",;\t|"; *separator; separator++) {
    for (pv_cursor cursor = pv_open_cursor(text, *separator); pv_has_rows(&cursor) && cursor.next < LONGEST_TITLE;) {
      pv_cursor row = cursor;
      unsigned kinds = take_headings(&cursor);
      if (is_guess && is_comment(row))
        continue;
      if (is_whole_header(kinds)) {
        *header = row;
        return PV_WHOLE_HEADER;
      }
      if (__builtin_popcount(kinds) > most) {
        most = __builtin_popcount(kinds);
        *header = row;
      }
    }
  }
  return most > 1 ? PV_PART_OF_HEADER : PV_NO_HEADER;
}
