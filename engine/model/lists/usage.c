#include "engine/model/lists/usage.h"

#include <string.h>

enum { MOST_LEVELS_BACK = 256 };

/* The place of the level that begins at `time`, which it makes if need be. */
static int32_t split(pv_usage *usage, int64_t time) {
  int32_t place = usage->count;
  while (place > 0 && usage->at[place - 1].from >= time)
    place--;
  if (place < usage->count && usage->at[place].from == time)
    return place;
  memmove(usage->at + place + 1, usage->at + place, (size_t)(usage->count++ - place) * sizeof(pv_usage_level));
  usage->at[place] = (pv_usage_level){time, place > 0 ? usage->at[place - 1].amount : 0};
  return place;
}

static void merge(pv_usage *usage, int32_t place) {
  if (usage->at[place].amount == (place > 0 ? usage->at[place - 1].amount : 0))
    memmove(usage->at + place, usage->at + place + 1, (size_t)(--usage->count - place) * sizeof(pv_usage_level));
}

void pv_add_usage(pv_usage *usage, pv_span span, int64_t amount, pv_memory *memory) {
  PV_RESERVE(memory, *usage, (int64_t)usage->count + 2);
  int32_t first = split(usage, span.from);
  int32_t end = split(usage, span.to);
  for (int32_t i = first; i < end; i++)
    usage->at[i].amount += amount;
  merge(usage, end);
  merge(usage, first);
}

int64_t pv_next_room(const pv_usage *usage, pv_span span, int64_t most, int64_t *steps) {
  int32_t place = usage->count;
  while (place > 0 && usage->at[place - 1].from > span.from && usage->count - place < MOST_LEVELS_BACK)
    place--;
  *steps += usage->count - place;
  int64_t start = span.from;
  if (place > 0 && usage->at[--place].from > start)
    start = usage->at[place].from;
  for (; place < usage->count && usage->at[place].from < span.to; place++)
    if (usage->at[place].amount > most)
      start = usage->at[place + 1].from;
  while (start > span.from && place < usage->count && usage->at[place].from == start && usage->at[place].amount > most)
    start = usage->at[++place].from;
  return start;
}
