#include "daemon/plans/condition.h"

#include <stdio.h>
#include <string.h>

entity_tag tag_of(const revision_record *revision) {
  entity_tag tag;
  snprintf(tag.text, sizeof tag.text, "\"%lld-%s\"", (long long)revision->number, revision->solve.id.text);
  return tag;
}

/* An item is *, the tag, or the number that begins it. Quotes are optional, since a shell takes them away. */
static bool is_listed(const char *list, const revision_record *revision) {
  static const char gaps[] = ", \t";
  entity_tag tag = tag_of(revision);
  const char *bare = tag.text + 1;
  for (list += strspn(list, gaps); *list && revision->number; list += strspn(list, gaps)) {
    const char *item = list;
    size_t length = strcspn(item, gaps);
    list += length;
    if (length == 1 && *item == '*')
      return true;
    if (length >= 2 && *item == '"' && item[length - 1] == '"') {
      item++;
      length -= 2;
    }
    if ((length == strcspn(bare, "-") || length == strcspn(bare, "\"")) && strncmp(item, bare, length) == 0)
      return true;
  }
  return false;
}

bool condition_holds(condition self, const revision_record *newest, pv_error *error) {
  if (self.if_match && !newest->number)
    return pv_refuse(error, 412, "If-Match asks for a plan, but there is none of this name");
  if (self.if_match && !is_listed(self.if_match, newest))
    return pv_refuse(error, 412, "the plan is at revision %lld, with the ETag %s, which If-Match does not name",
                     (long long)newest->number, tag_of(newest).text);
  if (self.if_none_match && is_listed(self.if_none_match, newest))
    return pv_refuse(error, 412, "the plan exists, at revision %lld, which If-None-Match rules out",
                     (long long)newest->number);
  return true;
}
