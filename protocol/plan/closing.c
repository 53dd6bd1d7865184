/* Writes a draft out, with the tasks that no later solve needs in new chapters. */
#include "protocol/json/sections.h"
#include "protocol/plan/draft.h"

enum { CHAPTER_TASKS = 64 };

static void mark_neighbours(pv_plan_draft *draft) {
  const pv_model *model = draft->model;
  for (int32_t p = 0; p < model->precedences.count; p++) {
    pv_item *before = draft->tasks.present.at[model->precedences.at[p].before];
    pv_item *after = draft->tasks.present.at[model->precedences.at[p].after];
    before->is_needed |= !pv_has_begun(after);
    after->is_needed |= !pv_has_begun(before);
  }
}

/* It must be where the last schedule has it, or the next result would have to list it as moved. */
static bool is_history(const pv_plan_draft *draft, const pv_item *task) {
  const pv_plan_entry *entry = &task->entry;
  return task->number >= 0 && pv_has_begun(task) && entry->end <= draft->header.now && !task->is_needed &&
         !pv_is_set(entry->named) && entry->planned_start == entry->start && entry->planned_end == entry->end &&
         entry->planned_mode == entry->mode && entry->hinted_mode == entry->mode;
}

/* A precedence goes with either of its tasks. Returns how many chapters there are. */
static int32_t assign_chapters(pv_plan_draft *draft) {
  int32_t past = 0;
  for (int32_t t = 0; t < draft->tasks.present.count; t++)
    past += is_history(draft, draft->tasks.present.at[t]);
  int32_t count = past / CHAPTER_TASKS;
  for (int32_t t = 0, taken = 0; count > 0 && t < draft->tasks.present.count; t++) {
    pv_item *task = draft->tasks.present.at[t];
    if (!is_history(draft, task))
      continue;
    const pv_task *read = &draft->model->tasks.at[task->number];
    task->chapter = 1 + (int32_t)((int64_t)taken++ * count / past);
    task->entry.due = read->has_due ? read->due : PV_NOT_GIVEN;
  }
  for (int32_t p = 0; count > 0 && p < draft->links.count; p++) {
    pv_item *link = draft->links.at[p];
    const pv_item *before = pv_find_item(&draft->tasks, link->entry.id);
    const pv_item *after = pv_find_item(&draft->tasks, link->entry.after);
    if (after && after->chapter)
      link->chapter = after->chapter;
    else if (before)
      link->chapter = before->chapter;
  }
  return count;
}

typedef struct part {
  pv_text entries;
  int64_t counts[2]; /* of tasks and of precedences */
} part;

static void write_items(pv_plan_draft *draft, const pv_items *items, part *parts, bool are_links) {
  pv_text text = {.memory = &draft->scratch};
  for (int32_t i = 0; i < items->count; i++) {
    pv_plan_entry entry = items->at[i]->entry;
    if (!entry.text.length) {
      text.length = 0;
      pv_write_json(&text, items->at[i]->json);
      entry.text = (pv_slice){text.at, text.length};
    }
    part *home = &parts[items->at[i]->chapter];
    pv_write_entry(&home->entries, &entry);
    home->counts[are_links]++;
  }
}

static pv_slice write_volume(pv_plan_draft *draft, pv_header header, const part *content, bool is_head) {
  pv_text out = {.memory = &draft->scratch};
  header.task_count = content->counts[0];
  header.link_count = content->counts[1];
  pv_write_header(&out, &header, is_head);
  if (is_head) {
    pv_write_json(&out, draft->frame);
    pv_text_add(&out, "\n");
    pv_write_json(&out, draft->values ? draft->values : json_object());
    pv_text_add(&out, "\n");
  }
  if (content->entries.length)
    pv_text_append(&out, content->entries.at, content->entries.length);
  return (pv_slice){out.at, out.length};
}

static void complete_header(pv_plan_draft *draft) {
  pv_header *header = &draft->header;
  header->unit = draft->clock.unit;
  header->origin = draft->clock.origin;
  header->offset = draft->clock.offset;
  header->is_zulu = draft->clock.is_zulu;
  header->has_tasks |= draft->tasks.present.count > 0;
  header->has_links |= draft->links.count > 0;
  header->chapter_count = draft->made->chapters.count;
  header->chapter_sum = pv_sum_chapter_numbers(draft->made);
}

bool pv_close_plan(pv_plan_draft *draft) {
  for (int32_t i = 0; i < draft->idle_nulls.count; i++) {
    pv_idle_null idle = draft->idle_nulls.at[i];
    if (json_is_null(json_object_get(idle.object, idle.key)))
      json_object_del(idle.object, idle.key);
  }
  mark_neighbours(draft);
  pv_keep_last_visits(draft);
  pv_line_up(draft);
  int32_t count = assign_chapters(draft);
  part *parts = pv_keep(&draft->scratch, (size_t)count + 1, sizeof *parts);
  for (int32_t c = 0; c <= count; c++)
    parts[c].entries.memory = &draft->scratch;
  write_items(draft, &draft->tasks.present, parts, false);
  write_items(draft, &draft->links, parts, true);
  for (int32_t c = 0; draft->basis && c < draft->basis->chapters.count; c++)
    if (!draft->is_open[c])
      pv_share_chapter(draft->made, draft->basis->chapters.at[c]);
  bool intact = true;
  for (int32_t c = 1; intact && c <= count; c++) {
    pv_header header = {.number = draft->header.number++};
    intact = pv_take_chapter(draft->made, write_volume(draft, header, &parts[c], false), &draft->scratch);
  }
  complete_header(draft);
  return (intact && pv_take_head(draft->made, write_volume(draft, draft->header, parts, true), &draft->scratch)) ||
         pv_refuse_damage(draft->reader.error);
}
