/* The table of a full schedule, and its Gantt charts. */
#include "tests/cli/program.h"

#include <fcntl.h>

/* Its only schedule: `a` from 0 to 10, a setup, `b` from 15 to 40 across a break, and `c` and `d` side by side. */
static const char plan[] =
    "{\"name\": \"<plan> & \\uffff\", \"clock\": {\"origin\": \"2027-01-04T23:50:00+01:00\", \"unit\": \"minute\"},"
    "\"resources\": [{\"id\": \"saw\", \"unavailable\": [[25, 30]], \"setup\": {\"oak\": {\"ash\": 5}}},"
    "{\"id\": \"crew\", \"capacity\": 3}, {\"id\": \"cash\", \"renewable\": false}], \"tasks\": ["
    "{\"id\": \"a\", \"duration\": 10, \"uses\": {\"saw\": 1, \"cash\": 1}, \"family\": \"oak\", \"deadline\": 10},"
    "{\"id\": \"b\", \"duration\": 20, \"uses\": {\"saw\": 1}, \"family\": \"ash\", \"pausable\": true, \"due\": 33},"
    "{\"id\": \"c\", \"deadline\": 20, \"modes\": [{\"duration\": 21}, {\"duration\": 20, \"uses\": {\"crew\": 2}}]},"
    "{\"id\": \"</text>\\u001b\", \"duration\": 30, \"release\": 10, \"uses\": {\"crew\": 1}},"
    "{\"id\": \"e\", \"duration\": 2, \"deadline\": 1, \"optional\": true}]}";

static program on_terminal(const char *problem, int columns, const char *const *environment) {
  program run = program_run((program){.input = problem, .columns = columns, .environment = environment},
                            WORDS("solve", "-", "-q"));
  EXPECT_STATUS(run, 0);
  return run;
}

static pv_text content_of(const char *path) {
  pv_text text = test_text();
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  char chunk[4096];
  for (ssize_t length; (length = read(descriptor, chunk, sizeof chunk)) > 0;)
    pv_text_append(&text, chunk, (size_t)length);
  close(descriptor);
  return text;
}

static pv_text picture_of(const char *problem) {
  const char *path = file_of("");
  program run = PROVISO(problem, "solve", "-", "--json", "--gantt", path);
  EXPECT_STATUS(run, 0);
  return content_of(path);
}

/* On one machine, or with room for all at once. */
static const char *many_tasks(int count, int capacity) {
  pv_text text = test_text();
  pv_text_format(&text, "{\"resources\": [{\"id\": \"m\", \"capacity\": %d}], \"tasks\": [", capacity);
  for (int i = 0; i < count; i++)
    pv_text_format(&text, "%s{\"id\": \"t%d\", \"duration\": 1, \"uses\": {\"m\": 1}}", i ? "," : "", i);
  pv_text_add(&text, "]}");
  return text.at;
}

Test(chart, the_table_has_modes_dates_and_notes) {
  program run = PROVISO(plan, "solve", "-");
  EXPECT_IN(run.out, "\nc                 1  crew (2)   2027-01-04 23:50  2027-01-05 00:10\n");
  EXPECT_IN(run.out, "2027-01-05 00:05  2027-01-05 00:30  late by 7\n");
  EXPECT_IN(run.out, " -  absent\n\noptimal");
}

Test(chart, a_terminal_shows_units_breaks_setups_and_lateness) {
  program run = on_terminal(plan, 47, WORDS("NO_COLOR=1", "LC_ALL=C"));
  EXPECT_IN(run.out, "\r\n\r\n"
                     "saw  |[a=======]~~~~~[b=======!/////[b=======!\r\n"
                     "crew |[c=================]\r\n"
                     "     |[c=================]\r\n"
                     "     |          [</text>\\u001b===============]\r\n"
                     "     +----------+--------------+--------------\r\n"
                     "                Jan 05         00:15\r\n"
                     "      / unavailable   ~ setup   ! late\r\n\r\noptimal");
  EXPECT_NOT_IN(run.out, "\033");
  EXPECT_IN(on_terminal(plan, 47, WORDS("NO_COLOR=", "LC_ALL=C.UTF-8")).out, "m\u258fa        \033[m~~~~~");
}

Test(chart, it_fits_any_width) {
  for (int columns = 23; columns < 300; columns += 39) {
    const char *line = strstr(on_terminal(plan, columns, WORDS("NO_COLOR=1", "LC_ALL=C")).out.at, "saw  |");
    cr_assert_not_null(line);
    for (; strncmp(line, "optimal", 7) != 0; line = strchr(line, '\n') + 1)
      cr_expect_lt(strcspn(line, "\r"), (size_t)columns, "%s", line);
  }
  EXPECT_NOT_IN(on_terminal(plan, 22, NULL).out, "unavailable");
}

Test(chart, load_replaces_bars_that_would_not_fit) {
  EXPECT_IN(on_terminal(many_tasks(30, 1), 24, WORDS("LC_ALL=C")).out, "\nm |####################\r\n");
  pv_text svg = picture_of(many_tasks(70, 140));
  EXPECT_IN(svg, "H60v-80H1140v80z");
  EXPECT_NOT_IN(svg, "t69");
}

Test(chart, the_picture_stacks_and_keeps_text_as_text) {
  pv_text svg = picture_of(plan);
  EXPECT_IN(svg, ">&lt;plan&gt; &amp; \\uffff</text>");
  EXPECT_IN(svg, "<title>&lt;/text&gt;\\u001b: 2027-01-05 00:00 to 2027-01-05 00:30</title>");
  EXPECT_IN(svg, "x=\"60.0\" y=\"140.0\" width=\"540.0\" height=\"40.0\"");
  EXPECT_IN(svg, "x=\"330.0\" y=\"120.0\" width=\"810.0\" height=\"20.0\"");
  EXPECT_IN(svg, "x=\"735.0\" y=\"84.0\" width=\"135.0\" height=\"28.0\" fill=\"url(#break)\"");
  EXPECT_IN(svg, "<title>setup: 5</title>");
  EXPECT_IN(svg, ", late by 7</title>");
  EXPECT_NOT_IN(svg, "cash");
}

Test(chart, escapes_get_the_room_of_their_letters) {
  const char *labels[] = {"\\u0001\\u0002", "\\\\u0001\\\\u0002"};
  const char *charts[2];
  for (int i = 0; i < 2; i++) {
    pv_text text = test_text();
    pv_text_format(&text,
                   "{\"resources\": [{\"id\": \"%s\"}],"
                   "\"tasks\": [{\"id\": \"a\", \"duration\": 2, \"due\": 1, \"group\": \"%s\"}]}",
                   labels[i], labels[i]);
    charts[i] = strstr(picture_of(text.at).at, "proved in");
    cr_assert_not_null(charts[i]);
  }
  cr_expect_str_eq(strchr(charts[0], '\n'), strchr(charts[1], '\n'));
}

Test(chart, a_daemon_gives_the_same_picture) {
  test_daemon daemon;
  daemon_start(&daemon, NULL);
  const char *rows = strstr(picture_of(plan).at, "<path");
  const char *id = text_at(json_of(PROVISO(plan, "submit", "-", "--json", "--server", daemon.url).out), "id");
  const char *solved = file_of(""), *watched = file_of("");
  cr_expect_eq(PROVISO(plan, "solve", "-", "--ndjson", "--gantt", solved, "--server", daemon.url).status, 0);
  cr_expect_eq(PROVISO(NULL, "watch", id, "--json", "--gantt", watched, "--server", daemon.url).status, 0);
  EXPECT_IN(content_of(solved), rows);
  EXPECT_IN(content_of(watched), rows);
  daemon_stop(&daemon);
}

Test(chart, a_write_error_is_reported_and_the_result_kept) {
  for (const char *const *path = WORDS("/dev/full", "/dev/null/chart.svg"); *path; path++) {
    program run = PROVISO(small_problem, "solve", "-", "--gantt", *path);
    EXPECT_STATUS(run, 1);
    EXPECT_IN(run.out, small_schedule);
    EXPECT_IN(run.err, test_format("cannot write %s: ", *path));
  }
}

Test(chart, no_schedule_leaves_the_file_alone) {
  const char *path = file_of("before");
  program run = PROVISO(infeasible_problem, "solve", "-", "--gantt", path);
  EXPECT_STATUS(run, 3);
  EXPECT_IN(run.err, "was not written: the result has no schedule");
  cr_expect_str_eq(content_of(path).at, "before");
}
