/* Opens a revision, and finds its tasks. */
#include "protocol/plan/draft.h"

#include <stdlib.h>

bool pv_refuse_damage(pv_error *error) {
  return pv_refuse(error, 500, "the stored plan is damaged, or was written by a later version");
}

pv_plan_entry pv_new_entry(pv_plan_draft *draft, const char *id) {
  pv_plan_entry entry = pv_blank_entry();
  entry.id = id;
  entry.order = draft->header.next_order++;
  return entry;
}

pv_item *pv_add_item(pv_plan_draft *draft, pv_roster *roster, pv_plan_entry entry, json_t *json) {
  int32_t known = pv_names_add(&roster->ids, &draft->scratch, entry.id);
  if (known < 0) {
    pv_item *fresh = pv_keep(&draft->scratch, 1, sizeof *fresh);
    *fresh = (pv_item){.entry = entry, .number = -1, .former_end = entry.end};
    PV_PUSH(&draft->scratch, roster->all, fresh);
  }
  pv_item *item = roster->all.at[known < 0 ? roster->all.count - 1 : known];
  entry.named = item->entry.named;
  item->entry = entry;
  item->json = json;
  item->changed_by = 0;
  return item;
}

/* Its texts were checked when it was loaded. */
static void open_volume(pv_plan_draft *draft, const pv_volume *volume) {
  for (int32_t t = 0; t < volume->tasks.count; t++) {
    pv_plan_entry entry = volume->tasks.at[t];
    entry.due = PV_NOT_GIVEN;
    pv_note_after(draft, pv_add_item(draft, &draft->tasks, entry, pv_parse_quietly(&draft->scratch, entry.text)), 0);
  }
  for (int32_t p = 0; p < volume->links.count; p++)
    pv_add_link(draft, volume->links.at[p], pv_parse_quietly(&draft->scratch, volume->links.at[p].text), 0);
}

bool pv_open_plan(pv_plan_draft *draft) {
  const pv_volume *head = draft->basis->head;
  const pv_header *header = &head->header;
  draft->header = *header;
  draft->clock = (pv_wall_clock){header->unit, header->origin, (int32_t)header->offset, header->is_zulu};
  draft->is_open = pv_keep(&draft->scratch, (size_t)draft->basis->chapters.count, sizeof(bool));
  draft->frame = pv_parse_quietly(&draft->scratch, head->frame);
  draft->values = pv_parse_quietly(&draft->scratch, head->values);
  open_volume(draft, head);
  const json_t *resources = json_object_get(draft->frame, "resources");
  for (size_t r = 0; r < json_array_size(resources); r++) {
    json_t *resource = json_array_get(resources, r);
    pv_plan_entry entry = pv_blank_entry();
    entry.id = json_string_value(json_object_get(resource, "id"));
    entry.order = (int64_t)r - (int64_t)json_array_size(resources); /* before any that is added */
    if (!entry.id)
      return pv_refuse_damage(draft->reader.error);
    pv_add_item(draft, &draft->resources, entry, resource);
  }
  return true;
}

void pv_open_chapter(pv_plan_draft *draft, int32_t place) {
  draft->is_open[place] = true;
  open_volume(draft, draft->basis->chapters.at[place]);
}

void pv_open_mentions(pv_plan_draft *draft, const char *id) {
  for (int32_t c = 0; c < draft->basis->chapters.count; c++)
    if (!draft->is_open[c] && pv_names_find(&draft->basis->chapters.at[c]->mentions, id) >= 0)
      pv_open_chapter(draft, c);
}

pv_item *pv_find_item(const pv_roster *roster, const char *id) {
  int32_t number = id ? pv_names_find(&roster->ids, id) : -1;
  return number >= 0 && roster->all.at[number]->json ? roster->all.at[number] : NULL;
}

pv_item *pv_fetch_task(pv_plan_draft *draft, const char *id) {
  if (!id || !draft->basis || pv_names_find(&draft->tasks.ids, id) >= 0)
    return pv_find_item(&draft->tasks, id);
  for (int32_t c = draft->basis->chapters.count - 1; c >= 0; c--) {
    if (!draft->is_open[c] && pv_names_find(&draft->basis->chapters.at[c]->ids, id) >= 0) {
      pv_open_chapter(draft, c);
      break;
    }
  }
  return pv_find_item(&draft->tasks, id);
}

bool pv_expect_task(pv_plan_draft *draft, const json_t *id, pv_item **task) {
  pv_spelling spelling = {0};
  if (!pv_read_text(&draft->reader, id, &spelling.word))
    return false;
  *task = pv_fetch_task(draft, spelling.word);
  if (*task)
    return true;
  for (int32_t t = 0; t < draft->tasks.all.count; t++)
    if (draft->tasks.all.at[t]->json)
      pv_spelling_offer(&spelling, draft->tasks.all.at[t]->entry.id);
  for (int32_t c = 0; c < draft->basis->chapters.count; c++)
    if (!draft->is_open[c])
      pv_spelling_offer_all(&spelling, &draft->basis->chapters.at[c]->ids);
  pv_reject(&draft->reader, "unknown task \"%.100s\"%s", spelling.word, pv_spelling_advice(&spelling));
  return false;
}

static int compare_items(const void *left, const void *right) {
  int64_t a = (*(pv_item *const *)left)->entry.order;
  int64_t b = (*(pv_item *const *)right)->entry.order;
  return (a > b) - (a < b);
}

/* The two may be the same. */
static void list_present(pv_plan_draft *draft, const pv_items *all, pv_items *present) {
  int32_t count = 0;
  PV_RESERVE(&draft->scratch, *present, all->count);
  for (int32_t i = 0; i < all->count; i++)
    if (all->at[i]->json)
      present->at[count++] = all->at[i];
  present->count = count;
  if (count > 0)
    qsort((void *)present->at, (size_t)count, sizeof(pv_item *), compare_items);
}

void pv_line_up(pv_plan_draft *draft) {
  list_present(draft, &draft->tasks.all, &draft->tasks.present);
  list_present(draft, &draft->resources.all, &draft->resources.present);
  list_present(draft, &draft->links, &draft->links);
}
