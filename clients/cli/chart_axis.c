/* A chart's axis of time: round numbers, or round times of day and dates. */
#include "clients/cli/chart.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR, FIRST_MONDAY = 4 * DAY };

static int64_t round_number(double least) {
  for (int64_t power = 1;; power *= 10)
    for (const int *digit = (const int[]){1, 2, 5, 0}; *digit; digit++)
      if ((double)(*digit * power) >= least)
        return *digit * power;
}

static int64_t round_seconds(double least) {
  static const int steps[] = {1,    5,        15,       30,       MINUTE,    5 * MINUTE, 15 * MINUTE, 30 * MINUTE,
                              HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY,        2 * DAY};
  for (size_t i = 0; i < sizeof steps / sizeof *steps; i++)
    if (steps[i] >= least)
      return steps[i];
  return round_number(least / (7 * DAY)) * 7 * DAY;
}

/* What a calendar in the clock's zone shows at this time, as seconds since it showed the start of 1970. */
static int64_t local_seconds(const gantt_chart *chart, int64_t time) {
  return chart->clock.origin + chart->clock.offset + time * chart->clock.unit;
}

static struct tm calendar_at(int64_t seconds) {
  struct tm parts = {0};
  gmtime_r(&(time_t){seconds}, &parts);
  return parts;
}

static void label_date(char *label, int64_t seconds, int64_t step) {
  struct tm parts = calendar_at(seconds);
  if (step >= DAY)
    (void)strftime(label, LONGEST_TIME, "%F", &parts);
  else if (seconds % DAY == 0)
    (void)strftime(label, LONGEST_TIME, "%b %d", &parts);
  else
    (void)strftime(label, LONGEST_TIME, step < MINUTE ? "%T" : "%R", &parts);
}

int chart_ticks(const gantt_chart *chart, chart_tick *ticks, int most) {
  int64_t unit = chart->clock.unit;
  int64_t from = unit ? local_seconds(chart, chart->from) : chart->from;
  int64_t to = unit ? local_seconds(chart, chart->to) : chart->to;
  double least = fmax((double)(to - from) / most, (double)unit);
  int64_t step = unit ? round_seconds(least) : round_number(least);
  int64_t past_round = ((from - (unit ? FIRST_MONDAY : 0)) % step + step) % step;
  int count = 0;
  for (int64_t at = from + (step - past_round) % step; at <= to && count < most; at += step) {
    chart_tick *tick = &ticks[count++];
    tick->time = (double)chart->from + (double)(at - from) / (double)(unit ? unit : 1);
    if (unit)
      label_date(tick->label, at, step);
    else
      (void)snprintf(tick->label, sizeof tick->label, "%lld", (long long)at);
  }
  return count;
}

void add_chart_time(pv_text *out, const gantt_chart *chart, int64_t time) {
  if (!chart->clock.unit) {
    pv_text_integer(out, time);
    return;
  }
  char date[LONGEST_TIME];
  struct tm parts = calendar_at(local_seconds(chart, time));
  pv_text_append(out, date, strftime(date, sizeof date, parts.tm_sec ? "%F %T" : "%F %R", &parts));
}
