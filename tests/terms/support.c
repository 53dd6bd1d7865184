#include "tests/terms/support.h"

const char *quoted(const char *text) {
  pv_text copy = test_text();
  pv_text_add(&copy, text);
  for (char *mark = copy.at; (mark = strchr(mark, '`'));)
    *mark = '"';
  return copy.at;
}

json_t *solve(const char *query, const char *problem) {
  return all_events(submit(query, quoted(problem)));
}

json_t *result_of(json_t *events) {
  return at(last_of(events), "result");
}

json_t *values_of(json_t *events) {
  json_t *values = test_json("[]", 2);
  for (size_t i = 0; i < json_array_size(events); i++)
    if (json_object_get(json_array_get(events, i), "solution"))
      json_array_append(values, at(json_array_get(events, i), "solution.values"));
  return values;
}

static const char *path_of(test_reply reply) {
  cr_assert_eq(reply.status, 201, "%s", reply.body);
  return reply_header(reply, "Location");
}

const char *open_space(const char *problem) {
  return path_of(post("/v1/spaces", quoted(problem)));
}

const char *clone_space(const char *space) {
  return path_of(post_to(space, "clone", ""));
}

json_t *tell(const char *space, const char *variables, const char *constraint) {
  test_reply reply =
      post_to(space, "tell", quoted(test_format("{`variables`: {%s}, `constraints`: [`%s`]}", variables, constraint)));
  cr_assert_eq(reply.status, 200, "%s", reply.body);
  return reply.json;
}

const char *ask(const char *space, const char *constraint) {
  const char *format = constraint[0] == '{' ? "" : "`";
  test_reply reply = post_to(space, "ask", quoted(test_format("{`constraint`: %s%s%s}", format, constraint, format)));
  cr_assert_eq(reply.status, 200, "%s", reply.body);
  return text_at(reply.json, "answer");
}

static void spell(json_t *term, pv_text *out) {
  json_t *children = json_object_get(term, "children");
  if (json_is_integer(term)) {
    pv_text_format(out, "%lld", json_integer_value(term));
  } else if (json_is_array(term)) {
    char ranges[256] = "";
    json_dumpb(term, ranges, sizeof ranges - 1, JSON_COMPACT);
    pv_text_add(out, ranges);
  } else if (json_object_get(term, "free")) {
    pv_text_format(out, "_%d", (int)integer_at(term, "free"));
  } else if (json_object_get(term, "up")) {
    pv_text_format(out, "^%d", (int)integer_at(term, "up"));
  } else {
    pv_text_add(out, json_object_get(term, "more") ? "..." : text_at(term, "label"));
  }
  for (size_t i = 0; i < json_array_size(children); i++) {
    pv_text_add(out, i ? "," : "(");
    spell(json_array_get(children, i), out);
  }
  pv_text_add(out, json_array_size(children) ? ")" : "");
}

const char *spelled(json_t *term) {
  pv_text out = test_text();
  spell(term, &out);
  return out.at;
}

void expect_term(json_t *json, const char *path, const char *spelling) {
  const char *found = spelled(at(json, path));
  cr_expect_str_eq(found, spelling, "%s is %s, not %s", path, found, spelling);
}
