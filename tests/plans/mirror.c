#include "tests/plans/mirror.h"

#include <inttypes.h>

void start_mirror(mirror *copy, uint64_t seed) {
  *copy = (mirror){.random = {seed}};
  copy->problem = parse(text_of("{'resources':[{'id':'m0','setup':{'f0':{'f1':3},'f1':{'f2':5,'f0':1}}},{'id':'m1'},"
                                "{'id':'m2'},{'id':'cash','renewable':false}],'tasks':[],'precedences':[]}"));
}

static int below(mirror *copy, int count) {
  return pv_random_below(&copy->random, count);
}

/* Mostly a recent one; -1 if that has been removed. */
static int pick(mirror *copy) {
  int reach = below(copy, 12) && copy->count > 12 ? 12 : copy->count;
  int t = copy->count - 1 - below(copy, reach);
  return t >= 0 && copy->tasks[t].json ? t : -1;
}

static void update(json_t *object, const char *patch) {
  json_t *members = parse(patch);
  json_object_update(object, members);
  json_decref(members);
}

static const char *add_task(mirror *copy, int other) {
  const char *text = text_of("{'id':'t%d','duration':%d,'uses':{'m%d':1,'cash':%d},'family':'f%d','due':%" PRId64
                             ",'weight':%d,'after':[%s]}",
                             copy->count, below(copy, 4), below(copy, MACHINES), below(copy, 5), below(copy, FAMILIES),
                             copy->now + below(copy, 9), below(copy, 3), other < 0 ? "" : text_of("'t%d'", other));
  copy->tasks[copy->count] = (mirrored){parse(text), -1, -1, -1, -1, -1};
  json_array_append_new(json_object_get(copy->problem, "tasks"), copy->tasks[copy->count++].json);
  return text_of("{'add_task':%s}", text);
}

/* Either task may be -1 for any. */
static bool unlink_tasks(mirror *copy, int before, int after) {
  bool found = false;
  json_t *links = json_object_get(copy->problem, "precedences");
  for (size_t p = json_array_size(links); p-- > 0;) {
    const json_t *link = json_array_get(links, p);
    if ((before < 0 || number_of(json_object_get(link, "before")) == before) &&
        (after < 0 || number_of(json_object_get(link, "after")) == after))
      found |= json_array_remove(links, p) == 0;
  }
  for (int t = 0; t < copy->count; t++) {
    json_t *ids = after < 0 || t == after ? json_object_get(copy->tasks[t].json, "after") : NULL;
    for (size_t i = json_array_size(ids); i-- > 0;)
      if (number_of(json_array_get(ids, i)) == before)
        found |= json_array_remove(ids, i) == 0;
  }
  return found;
}

static const char *remove_task(mirror *copy, int t) {
  unlink_tasks(copy, t, -1);
  unlink_tasks(copy, -1, t);
  size_t place = 0;
  for (int other = 0; other < t; other++)
    place += copy->tasks[other].json != NULL;
  json_array_remove(json_object_get(copy->problem, "tasks"), place);
  copy->tasks[t].json = NULL;
  return text_of("{'remove_task':'t%d'}", t);
}

static const char *update_task(mirror *copy, int t, int other) {
  mirrored *task = &copy->tasks[t];
  int64_t release = copy->now - below(copy, (int)copy->now + 1) / 4;
  const char *members[] = {text_of("'duration':%d", below(copy, 6)), text_of("'family':'f%d'", below(copy, FAMILIES)),
                           text_of("'due':%d", below(copy, 50)), text_of("'after':['t%d']", other < 0 ? t : other),
                           text_of("'release':%" PRId64, release)};
  int choice = below(copy, 5);
  const char *patch = text_of("{'id':'t%d',%s}", t, members[choice]);
  update(task->json, patch);
  if (choice == 4 && release > task->start && task->started < 0 && task->finished < 0)
    task->start = -1;
  return text_of("{'update_task':%s}", patch);
}

static const char *report(mirror *copy, int t, bool is_finish) {
  mirrored *task = &copy->tasks[t];
  int64_t at = task->start >= 0 ? task->start + below(copy, 6) - 2 : copy->now - below(copy, 3);
  if (at < 0 || at > copy->now || (is_finish ? at < task->started : task->finished >= 0 && at > task->finished))
    return NULL;
  int64_t duration = integer_at(task->json, "duration");
  if (!is_finish)
    task->start = task->started = at;
  else if (task->start < 0 || at < task->start)
    task->start = at > duration ? at - duration : 0;
  task->finished = is_finish ? at : task->finished;
  task->pin = -1;
  return text_of("{'%s':{'id':'t%d','at':%" PRId64 "}}", is_finish ? "finished" : "started", t, at);
}

static const char *pin(mirror *copy, int t) {
  mirrored *task = &copy->tasks[t];
  if (task->pin >= 0 || task->started >= 0 || task->finished >= 0) {
    task->pin = -1;
    return text_of("{'unpin':'t%d'}", t);
  }
  task->start = -1;
  task->pin = copy->now + below(copy, 8);
  return text_of("{'pin':{'id':'t%d','start':%" PRId64 "}}", t, task->pin);
}

static const char *link_tasks(mirror *copy, int t, int other) {
  const char *link = text_of("{'before':'t%d','after':'t%d'}", other, t);
  if (unlink_tasks(copy, other, t))
    return text_of("{'remove_precedence':%s}", link);
  json_array_append_new(json_object_get(copy->problem, "precedences"), parse(link));
  return text_of("{'add_precedence':%s}", link);
}

static const char *change_setup(mirror *copy) {
  const char *patch = text_of("{'id':'m1','setup':{'f2':{'f1':%d}}}", below(copy, 3));
  update(json_array_get(json_object_get(copy->problem, "resources"), 1), patch);
  return text_of("{'update_resource':%s}", patch);
}

static const char *make_change(mirror *copy) {
  int t = pick(copy);
  int other = pick(copy);
  int choice = below(copy, 200);
  if (t < 0 || choice < 80)
    return add_task(copy, other);
  if (choice < 105)
    return update_task(copy, t, other);
  if (choice < 145)
    return report(copy, t, choice % 2);
  if (choice < 155)
    return pin(copy, t);
  if (choice < 165)
    return remove_task(copy, t);
  if (choice == 165)
    return change_setup(copy);
  const json_t *first = json_array_get(json_object_get(copy->tasks[t].json, "after"), 0);
  other = first && choice < 175 ? number_of(first) : other;
  return other < 0 ? NULL : link_tasks(copy, t, other);
}

static void advance(mirror *copy, int64_t now) {
  for (mirrored *task = copy->tasks; task < copy->tasks + copy->count; task++) {
    int64_t start = task->pin >= 0 ? task->pin : task->planned;
    bool is_released = task->pin >= 0 || start >= integer_at(task->json, "release");
    if (task->start < 0 && start >= copy->now && start < now && is_released) {
      task->start = start;
      task->pin = -1;
    }
  }
  copy->now = now;
}

const char *make_batch(mirror *copy) {
  /* Without a schedule, what begins would depend on a solver. */
  advance(copy, copy->now + (solution.length ? below(copy, 9) : 0));
  pv_text batch = {.memory = &memory};
  pv_text_format(&batch, "{'now':%" PRId64 ",'changes':[", copy->now);
  for (int left = below(copy, 24), made = 0; left > 0; left--) {
    const char *text = make_change(copy);
    if (text)
      pv_text_format(&batch, "%s%s", made++ ? "," : "", text);
  }
  pv_text_add(&batch, "]}");
  return batch.at;
}
