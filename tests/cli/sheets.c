/* CSV into and out of the client. */
#include "tests/cli/program.h"

static const char sheet[] = "Task;Duration;Machine;Due\n=a;2;saw;9\nb;3;saw;2\n";

Test(sheets, standard_output_has_the_schedule_alone) {
  program run = PROVISO(sheet, "solve", "-", "--csv", "-");
  EXPECT_STATUS(run, 0);
  cr_expect_str_eq(run.out.at,
                   "task,group,resources,mode,start,end,due,lateness\r\nb,,saw,0,0,3,2,1\r\n'=a,,saw,0,3,5,9,0\r\n");
  EXPECT_IN(run.err, "optimal: objective 1/5");
  cr_expect_eq(PROVISO(sheet, "solve", "-", "--csv", "-", "--json").status, 2);
}

Test(sheets, the_example_is_solved_into_a_file) {
  const char *example = PV_SOURCE_DIR "/examples/workshop.csv", *path = file_of("");
  program run = PROVISO(NULL, "solve", example, "--csv", path);
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "optimal: objective 160/360");
  char text[2000] = "";
  FILE *file = fopen(path, "r");
  cr_assert(file && fread(text, 1, sizeof text - 1, file) > 0 && fclose(file) == 0);
  cr_expect_not_null(strstr(text, ",270,360,300,60,2027-01-04 12:30:00,2027-01-04 14:00:00,"), "%s", text);
}

Test(sheets, a_terminal_is_not_controlled_by_an_id) {
  program run = program_run((program){.input = "task,duration\na\x1b[41m,1\n", .columns = 80},
                            WORDS("solve", "-", "--csv", "-", "--quiet"));
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "[41m,,,0,0,1");
  EXPECT_NOT_IN(run.out, "\x1b[41m");
}
