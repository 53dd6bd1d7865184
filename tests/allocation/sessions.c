/* A request that is refused for lack of memory changes nothing: asked again, it answers as it would have. */
#include "protocol/session.h"
#include "tests/allocation/failing.h"

#include <criterion/criterion.h>

TestSuite(sessions, .timeout = 3600);

typedef enum { OPEN, CLONE, TELL, ASK, COMMIT, MERGE, DESCRIBE, DOCUMENT, END } verb;

/* CLONE makes its session from the other one, and MERGE reads the other one. */
typedef struct request {
  verb verb;
  int session;
  const char *body;
} request;

typedef struct dialogue {
  const request *requests;
  char transcript[16384]; /* in peace */
} dialogue;

static bool perform(const request *next, pv_session **sessions, const pv_problem_source *source, pv_text *out,
                    pv_error *error) {
  pv_session **own = &sessions[next->session];
  const pv_session *other = sessions[!next->session];
  pv_session_request asked = {.bytes = source->bytes, .length = source->length};
  switch (next->verb) {
  case OPEN:
    return (*own = pv_session_new(source, &(pv_session_request){0}, error));
  case CLONE:
    return (*own = pv_session_clone(other, error));
  case TELL:
    return pv_session_tell(*own, &asked, error);
  case ASK:
    return pv_session_ask(*own, &asked, out, error);
  case COMMIT:
    return pv_session_commit(*own, &asked, error);
  case MERGE:
    return pv_session_merge(*own, other, &asked, error);
  case DESCRIBE:
    return pv_session_describe(*own, "id", out, error);
  default:
    return pv_session_document(*own, &asked, out, error);
  }
}

static void converse(void *context, pv_budget *budget) {
  dialogue *talk = context;
  pv_session *sessions[2] = {0};
  pv_memory memory = {0};
  pv_text out = {.memory = &memory};
  for (const request *next = talk->requests; next->verb != END; next++) {
    pv_error error;
    spare(true);
    const char *body = with_double_quotes(next->body, &memory);
    spare(false);
    pv_problem_source source = {.bytes = body, .length = strlen(body), .budget = budget};
    if (perform(next, sessions, &source, &out, &error))
      continue;
    demand_lack_of_memory(&error);
    spare(true);
    DEMAND(perform(next, sessions, &source, &out, &error), "request %td is refused again: %s", next - talk->requests,
           error.detail);
    spare(false);
  }
  DEMAND(out.at && out.length < sizeof talk->transcript, "the transcript has %zu bytes", out.length);
  if (out.at && !talk->transcript[0])
    memcpy(talk->transcript, out.at, out.length);
  DEMAND(out.at && strcmp(out.at, talk->transcript) == 0, "%.900s\nis not\n%.900s", out.at, talk->transcript);
  pv_session_free(sessions[0]);
  pv_session_free(sessions[1]);
  pv_memory_clear(&memory);
}

Test(sessions, numbers_with_guards) {
  static const request requests[] = {
      {OPEN, 0,
       "{'variables':{'x':{'min':0,'max':9},'y':{'min':0,'max':9}},'constraints':['x < y'],'definitions':{'even':"
       "{'parameters':['n'],'constraints':[{'cond':{'clauses':[{'when':['n < 2'],'then':['n == 0']}],"
       "'else':['even(n - 2)']}}]}}}"},
      {CLONE, 1, ""},
      {TELL, 1, "{'variables':{'z':{'min':0,'max':20}},'constraints':['z == x + y','even(y)']}"},
      {ASK, 1, "{'constraint':'z < 18'}"},
      {COMMIT, 0, "{'alternative':1}"},
      {MERGE, 0, ""},
      {DESCRIBE, 0, ""},
      {TELL, 0, "{'constraints':['x == 3','y == 4']}"},
      {DESCRIBE, 0, ""},
      {DOCUMENT, 0, "{'options':{'seed':3}}"},
      {.verb = END}};
  try_points("a session of numbers", 40, converse, &(dialogue){.requests = requests});
}

Test(sessions, a_schedule) {
  static const request requests[] = {
      {OPEN, 0,
       "{'resources':[{'id':'m'}],'tasks':[{'id':'a','duration':3,'uses':{'m':1}},{'id':'b','duration':2,'uses':"
       "{'m':1}},{'id':'c','modes':[{'duration':4,'uses':{'m':1}},{'duration':9}]}]}"},
      {TELL, 0, "{'constraints':['makespan() <= 10']}"},
      {CLONE, 1, ""},
      {COMMIT, 1, "{'alternative':0}"},
      {ASK, 1, "{'constraint':'end(a) <= start(b)'}"},
      {MERGE, 0, ""},
      {DESCRIBE, 0, ""},
      {DOCUMENT, 0, ""},
      {.verb = END}};
  try_points("a session of tasks", 40, converse, &(dialogue){.requests = requests});
}
