/* Jobs with reals, sets and terms that crash after every solution. */
#include "tests/resumption/lives.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(systems, .timeout = 600);

#define VARIABLES                                                                                                      \
  "'variables':{'s':{'type':'set','min':1,'max':3},'r':{'type':'real','min':-9,'max':9},'t':{'type':'term','size':2}}" \
  ","                                                                                                                  \
  "'constraints':['r * 10 == card(s) + 1',{'eq':['t[0]',{'tree':['f','t[1]','t[0]']}]}]"

static const pv_result *live_through(stored_job *job, const char *members) {
  start_job(job, model_of("{" VARIABLES ",%s}", members));
  for (;;) {
    const pv_report *report = next_event(job);
    cr_assert(report);
    if (report->type == PV_REPORT_DONE)
      return report->result;
    if (report->type == PV_REPORT_SOLUTION)
      crash(job);
  }
}

Test(systems, an_enumeration_repeats_nothing) {
  static const char *const members[] = {"'options':{'solutions':'all'}",
                                        "'options':{'solutions':'all'},'output':['s','t']"};
  for (int i = 0; i < 2; i++) {
    stored_job job;
    const pv_result *result = live_through(&job, members[i]);
    cr_expect(result->complete && result->solution_count == 8, "%s", members[i]);
    end_job(&job);
  }
}

Test(systems, a_real_objective_goes_on_from_its_rank) {
  static const char *const members[] = {"'objective':{'maximize':'r'}", "'objective':{'minimize':'-r'},'output':['s']"};
  for (int i = 0; i < 2; i++) {
    stored_job job;
    cr_expect_eq(live_through(&job, members[i])->status, PV_STATUS_OPTIMAL);
    cr_expect(job.lives > 1 && strstr(solution_of(&job), "\"s\":[1,2,3]"), "%s", solution_of(&job));
    end_job(&job);
  }
}
