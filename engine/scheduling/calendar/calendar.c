/* Reckoning with breaks. */
#include "engine/scheduling/calendar/calendar.h"

#include "engine/support/integers.h"

#include <stdlib.h>

static int by_beginning(const void *left, const void *right) {
  int64_t a = ((const pv_span *)left)->from;
  int64_t b = ((const pv_span *)right)->from;
  return (a > b) - (a < b);
}

const pv_calendar *pv_make_calendar(pv_span *spans, int32_t count, pv_memory *memory) {
  pv_calendar *calendar = pv_keep(memory, 1, sizeof *calendar);
  pv_span *breaks = pv_keep(memory, (size_t)count, sizeof *breaks);
  int64_t *lost = pv_keep(memory, (size_t)count + 1, sizeof *lost);
  int32_t kept = 0;
  if (count > 1)
    qsort(spans, (size_t)count, sizeof *spans, by_beginning);
  for (int32_t i = 0; i < count; i++)
    if (kept > 0 && spans[i].from <= breaks[kept - 1].to)
      breaks[kept - 1].to = pv_most(breaks[kept - 1].to, spans[i].to);
    else if (spans[i].from < spans[i].to)
      breaks[kept++] = spans[i];
  for (int32_t i = 0; i < kept; i++)
    lost[i + 1] = lost[i] + breaks[i].to - breaks[i].from;
  *calendar = (pv_calendar){breaks, lost, kept};
  return calendar;
}

int32_t pv_breaks_over_by(const pv_calendar *calendar, int64_t time) {
  int32_t low = 0;
  for (int32_t high = calendar->count; low < high;) {
    int32_t middle = low + (high - low) / 2;
    if (calendar->breaks[middle].to <= time)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

int64_t pv_earliest_fit(const pv_calendar *calendar, int64_t time, int64_t duration) {
  for (int32_t i = pv_breaks_over_by(calendar, time); i < calendar->count && calendar->breaks[i].from < time + duration;
       i++)
    time = calendar->breaks[i].to;
  return time;
}

int64_t pv_worked_by(const pv_calendar *calendar, int64_t time) {
  int32_t next = pv_breaks_over_by(calendar, time);
  return (next < calendar->count ? pv_least(time, calendar->breaks[next].from) : time) - calendar->lost[next];
}

int64_t pv_time_of_unit(const pv_calendar *calendar, int64_t unit) {
  int32_t low = 0;
  for (int32_t high = calendar->count; low < high;) {
    int32_t middle = low + (high - low) / 2;
    if (calendar->breaks[middle].from - calendar->lost[middle] <= unit)
      low = middle + 1;
    else
      high = middle;
  }
  return unit + calendar->lost[low];
}
