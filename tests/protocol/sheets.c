/* Tasks from CSV, and schedules as CSV. */
#include "protocol/json/sections.h"
#include "protocol/sheets/export.h"
#include "tests/protocol/support.h"

#include <string.h>

PROTOCOL_SUITE(sheets);

#define MAKESPAN "'objective':{'minimize':'makespan()'}}"
#define DATED "Plan start,2027-01-01\ntask,hours,release\na,1,"

static pv_problem_source raw(const char *text) {
  return (pv_problem_source){.bytes = text, .length = strlen(text), .format = "auto"};
}

/* The document of a sheet, which must read back to the same model. */
static const char *document_of(pv_problem_source source) {
  const char *document = NULL;
  const pv_model *model = accept_source(source, &document);
  const pv_model *again = accept_source(raw(document), NULL);
  pv_text rewritten = {.memory = &test_memory};
  pv_write_model(&rewritten, again);
  cr_expect_str_eq(rewritten.at, document);
  cr_expect(again->horizon == model->horizon && again->latest == model->latest, "%s", document);
  return document;
}

static void expect_parts(const char *const (*cases)[2], size_t count) {
  for (size_t i = 0; i < count; i++) {
    const char *document = document_of(source_of("auto", cases[i][0]));
    cr_expect_not_null(strstr(document, requote(cases[i][1])), "%s became %s", cases[i][0], document);
  }
}

Test(sheets, every_column_is_read) {
  const char *sheet = "ID,Task Name,Order,Duration,Machine,Operator,Predecessors,earliest_start,DEADLINE,Due date,"
                      "Weight,Family,Optional,Pausable,Capacity,Breaks,Notes,#Colour\n"
                      "1,cut,chair,3,saw | Lathe = 4,crew:2,,1,20,9,2,oak,,yes,,,first,red\n"
                      "2,fit,,0,lathe,,'1; 3',-,,,,,x,no\n"
                      "3,wait,,5\n"
                      ",,,,crew,,,,,,,,,,3,'8-9; 4 to 6; 6 - 7'\n";
  cr_expect_str_eq(
      document_of(source_of("csv", sheet)),
      requote("{'resources':[{'id':'saw'},{'id':'crew','capacity':3,'unavailable':[[4,7],[8,9]]},{'id':'Lathe'}],"
              "'tasks':[{'id':'1','modes':[{'duration':3,'uses':{'saw':1,'crew':2}},"
              "{'duration':4,'uses':{'Lathe':1,'crew':2}}],'release':1,'deadline':20,'due':9,'weight':2,'family':'oak',"
              "'group':'chair','pausable':true},"
              "{'id':'2','duration':0,'uses':{'Lathe':1},'after':['1','3'],'optional':true},{'id':'3','duration':5}],"
              "'objective':[{'minimize':'total_tardiness()'},{'maximize':{'sum':[{'present':['2']}]}},"
              "{'minimize':'makespan()'}]}"));
}

Test(sheets, however_it_was_saved_it_is_the_same) {
  const char *expected =
      requote("{'resources':[{'id':'Säge €'}],'tasks':[{'id':'a b','duration':90,'uses':{'Säge €':1}},"
              "{'id':'c','duration':2,'after':['a b']}]," MAKESPAN);
  const char *const sheets[] = {
      "task,duration,uses,after\na b,90,Säge €,\nc,2,,a b",
      "\xef\xbb\xbf Task ;DURATION;Resource;Depends on;;\r\na b;90,0;Säge €;;;\r\n;;;;;\r\n\r\nc;2;;a b;;\r\n",
      "task\tduration\tuses\tafter\ra b\t90\tS\xe4ge \x80\rc\t2\t\ta\xa0\x62\r",
      "sep=;\nWeek 1, hall 2\n\n;task;duration;;uses;after\n;a b;90;;Säge €\n;c;2;;;a b\n",
      "2027 'plan';Order;Due\n'id','time','uses','after','note'\n'a b', '90' ,'Säge €','','x,\n''y'''\nc,2,,a b\n",
      "# mine\n#,task,duration,uses,after\n1,a\u00a0b\u00a0,90,Säge €\n# later\n2,c,2,,a b\n",
  };
  for (size_t i = 0; i < COUNT(sheets); i++)
    cr_expect_str_eq(document_of(source_of("auto", sheets[i])), expected, "%s", sheets[i]);
  static const char wide[] = "\xff\xfei\0d\0\t\0t\0i\0m\0e\0\r\0\n\0\xe4\0\t\0\x33\0";
  cr_expect_str_eq(
      describe(accept_source((pv_problem_source){.bytes = wide, .length = sizeof wide - 1, .format = "csv"}, NULL)),
      describe(accept_json("{'tasks':[{'id':'ä','duration':3}]}")));
}

Test(sheets, lengths_of_time) {
  static const char *const ninety[] = {"1:30", "01:30:00", "90 min", "90m", "1.5 h", "1,5 Hours", "1h30", "1 h 30 min"};
  for (size_t i = 0; i < COUNT(ninety); i++)
    cr_expect_eq(
        accept_source(raw(repeated("task;duration\na;", ninety[i], 1, "").at), NULL)->tasks.at->modes->duration, 90,
        "%s", ninety[i]);
  const char *const cases[][2] = {
      {"task,Duration (h),due\na,2,1 day", "'duration':2,'due':24}"},
      {"task,Duration (h),due\na,0.25,2", "'duration':15,'due':120}"},
      {"task,duration [s],due in min\na,20,2", "'duration':20,'due':120}"},
      {"task,duration,due\na,1.250E+03,20E-01", "'duration':1250,'due':2}"},
      {"task,durations,due\na,20,2", "'duration':20,'due':2}"},
      {"task,duration\na,0:00:30\nb,0.333333 h", "'duration':30},{'id':'b','duration':1200}"},
      {"Time unit,days\njob,time\na,2 weeks", "{'id':'a','duration':14}"},
      {"task,duration,machine,alternatives\na,3,saw,mill + jig = 4 or lathe",
       "[{'duration':3,'uses':{'saw':1}},{'duration':4,'uses':{'mill':1,'jig':1}},{'duration':3,'uses':{'lathe':1}}]"},
  };
  expect_parts(cases, COUNT(cases));
}

Test(sheets, spellings_of_dates) {
  static const char *const spellings[] = {"2027-01-13 20:00",     "2027-01-13T20:00:00.000Z",
                                          "2027/1/13 20:00",      "13.1.2027 20:00",
                                          "13.01.27 20:00:00",    "13/01/2027 20:00",
                                          "1/13/2027 8:00 PM",    "1/13/27 8pm",
                                          "13 Jan 2027 20:00",    "13-Jan-27 20:00",
                                          "13. 1. 2027, 20:00",   "Jan 13, 2027 8:00\u202fPM",
                                          "13-01-2027 20:00 UTC", "Wednesday, January 13th, 2027 at 8:00 p.m."};
  for (size_t i = 0; i < COUNT(spellings); i++) {
    const pv_model *model = accept_source(raw(repeated(DATED "\"", spellings[i], 1, "\"").at), NULL);
    cr_expect_eq(model->tasks.at->release, (12 * 24 + 20) * 60, "%s", spellings[i]);
  }
}

Test(sheets, the_clock_follows_its_rule) {
  const char *const cases[][2] = {
      {DATED "1/1/2027 12:05 AM", "'release':5}"},
      {DATED "1.1.2027 12:05 PM", "'release':725}"},
      {DATED "2", "'release':120}"},
      {"task,hours,due\na,1,4.1.2027", "{'unit':'minute','origin':'2027-01-04T00:00:00Z'}"},
      {"task,hours,due\na,1,4.1.2027", "'due':1440}"},
      {"task,hours,due (DD/MM/YYYY)\na,1,04/01/2027", "2027-01-04T"},
      {"task,hours,due (mm/dd/yyyy)\na,1,04/01/2027", "2027-04-01T"},
      {"task,hours,release,due\na,1,2027-01-04 08:00+01:00,2027-01-04 09:00Z", "'2027-01-04T08:00:00+01:00'"},
      {"task,hours,release,due\na,1,2027-01-04 08:00+01:00,2027-01-04 09:00Z", "'duration':60,'due':120}"},
      {"task,hours,release,due\na,1,,4.1.2027\nb,1,6.1.2027,", "'due':1440},{'id':'b','duration':60,'release':2880}"},
      {"task,hours,release,due\na,1,4.1.2027,4.1.2027 0:00:30", "'duration':3600,'due':30}"},
      {"Plan start:,4.1.2027 8:00\ntask,hours,due\na,1,4.1.2027 6:00", "'duration':60,'release':120,'due':0}"},
      {"origin,4.1.2027 8:00\ntask,hours,uses,breaks\na,1,saw,3.1.2027; 4.1.2027 7:00 to 9:00; 5.1.2027",
       "'unavailable':[[0,60],[960,2400]]"},
  };
  expect_parts(cases, COUNT(cases));
}

Test(sheets, a_fault_has_its_cell) {
  const refusal cases[] = {
      {DATED "04/01/2027", 422, "3:5", "cell C3: '04/01/2027' is an ambiguous date"},
      {DATED "13/01/2027\nb,1,04-01-2027", 422, "4:5", "cell C4: '04-01-2027' is an ambiguous date"},
      {DATED "27/01/04", 422, "3:5", "ambiguous"},
      {DATED "29.2.2027", 422, "3:5", "not a day of the calendar"},
      {DATED "Tue 4 Jan 2027", 422, "3:5", "wrong day of the week"},
      {DATED "4 Jan", 422, "3:5", "not a date"},
      {DATED "4.1.2027 25:00", 422, "3:5", "time of day"},
      {DATED "14:00", 422, "3:5", "needs a date"},
      {"task,hours,release\na,1,46391.5", 422, "2:5", "saved as a number"},
      {"Plan strat,4.1.2027\ntask,hours\na,1", 422, "1:1", "write 'plan start'"},
      {"Time unit: hours\ntask,time\na,1", 422, "1:1", "write 'time unit'"},
      {"task,hours,due date\na,1,46391", 422, "2:5", "saved as a number"},
      {"task,hours,due\na,1,4.1.2027\nb,1,8", 422, "3:5", "needs a date"},
      {"task,duration,due\na,30,4.1.2027", 422, "2:3", "needs a unit"},
      {"task,duration\na,1.5", 422, "2:3", "needs a unit"},
      {"task;hours\na;1,500", 422, "2:3", "thousands"},
      {"task,minutes\na,1:30", 422, "2:3", "hours or minutes"},
      {"task,duration\na,-3", 422, "2:3", "negative"},
      {"task,duration\na,9007199254740991\nb,1", 422, "1:1", "horizon"},
      {"task,hours\na,1,5", 422, "2:5", "cell C2: '5' has no heading"},
      {"sep=;\ntask;duration;notes\na;1;'x\ny'\nb;soon", 422, "5:3", "cell B3: 'soon' is not a length"},
      {"task,duration\n'a,1\n", 400, "2:1", "never closed"},
      {"task,duration,dedline\n", 422, "1:15", "cell C1: unknown column 'dedline'; did you mean 'deadline'?"},
      {"task,durration (min),after\n", 422, "1:6", "did you mean 'duration'?"},
      {"task,duration,Start\n", 422, "1:15", "earliest start"},
      {"task,duration,colour\n", 422, "1:15", "put # before"},
      {"task,duration,due,Due date\n", 422, "1:19", "the same as 'due' in cell C1"},
      {"task,machine\na,saw", 422, "1:1", "no column 'duration'"},
      {"task,duration\n", 422, "1:1", "no task"},
      {"task,duration\na,", 422, "2:1", "cell B2: the task 'a' has no duration"},
      {"task,duration\n,3", 422, "2:2", "cell A2: the row"},
      {"task,duration\na,1\na,2", 422, "3:1", "in cell A2 too"},
      {"task,duration\na,1\nTotal,1", 422, "3:1", "row of sums"},
      {"task,duration,after\npaint,1\nb,1,piant", 422, "3:5", "did you mean 'paint'?"},
      {"task,duration,after\na,1,a", 422, "2:5", "after itself"},
      {"task,duration,optional\na,1,maybe", 422, "2:5", "neither yes nor no"},
      {"task,duration,uses\na,1,#REF!", 422, "2:5", "formula that failed"},
      {"task,duration,uses\na,1,crew:2", 422, "2:5", "has no capacity"},
      {"task;duration;uses\na;1;crew:1,5", 422, "2:5", "not a whole number"},
      {"task;duration;uses\na;1;saw, Saw", 422, "2:5", "named twice"},
      {"task,duration,uses\na,1,saw\nb,1,saw/lathe", 422, "3:5", "does not look like one resource"},
      {"task,duration,uses\na,1,saw+crew", 422, "2:5", "does not look like one resource"},
      {"task,duration,machine,worker\na,1,b|c,d|e", 422, "2:9", "only one cell"},
      {"task;duration;alternatives\na;1;saw, lathe", 422, "2:5", "either or both"},
      {"task,duration,uses,capacity\na,1,saw,2\nb,1,saw,3", 422, "3:9", "cell D2 gives 'saw' another capacity"},
      {"task,duration,uses,breaks\na,1,saw,5 to 4", 422, "2:9", "end after it starts"},
      {"task,duration\nä,1\n\xe4,1", 400, "3:1", "broken character"},
      {"PK\3\4[Content_Types].xml", 400, "1:1", "save the sheet as CSV"},
  };
  expect_refusals("auto", cases, COUNT(cases));
  expect_refusals("csv", &(refusal){"cut,3,saw\n", 400, "1:1", "no header"}, 1);
}

static void expect_refused_name(const char *name, const char *words) {
  const char *sheet = repeated("task;time;uses;capacity\n;;crew;3\na;1;oven 1\nb;1;", name, 1, "").at;
  pv_error error = {0};
  pv_problem_source source = raw(sheet);
  pv_model *model = pv_read_problem(&source, NULL, &error);
  cr_expect(!model && strstr(error.detail, "cell C4") && strstr(error.detail, words), "%s: %s", name, error.detail);
  pv_model_free(model);
}

Test(sheets, no_resource_is_invented) {
  static const char *const doubtful[] = {
      "saw and drill", "saw & drill", "saw with jig", "saw and/or drill", "saw/drill", "crew x2",
      "men X 2",       "men 2x",      "2 x crew",     "2x men",           "2*men",     "2 men",
      "men*2",         "men\u00d72",  "crew (2)",     "men(x2)",          "men[50%]",  "crewx2",
      "crew 2",        "TBD",         "crew x2;3"};
  for (size_t i = 0; i < COUNT(doubtful); i++)
    expect_refused_name(doubtful[i], "does not look like one resource");
  expect_refused_name("crews", "looks like \"crew\" in cell C2");
  expect_refused_name("Oven-1", "looks like \"oven 1\" in cell C3");
  const char *const cases[][2] = {
      {"task;time;uses\na;1;Säge, Пила\nb;1;SÄGE, пила", "'resources':[{'id':'Säge'},{'id':'Пила'}]"},
      {"task;time;uses\na;1;saw, saw 2, 3D printer, A/C, box2, mill (old), 1-12, 11-2", "{'id':'11-2'}]"},
      {"task;time;uses;capacity\na;1;paint and body\n;;paint and body;1", "'resources':[{'id':'paint and body'}]"},
  };
  expect_parts(cases, COUNT(cases));
}

Test(sheets, a_comment_does_not_make_a_shop_a_sheet) {
  cr_expect_str_eq(accept_source(raw("# job, machine, duration\n1 1\n0 3\n"), NULL)->tasks.at->id, "j0_0");
}

static const char *exported(const char *problem, const char *solution) {
  json_t *documents[] = {json_loads(problem, 0, NULL), json_loads(solution, 0, NULL)};
  pv_text out = {.memory = &test_memory};
  pv_error error;
  cr_expect(pv_export_sheet(&out, documents[0], documents[1], &error), "%s", error.detail);
  json_decref(documents[0]);
  json_decref(documents[1]);
  return out.at;
}

Test(sheets, a_schedule_is_written_in_order_of_time) {
  const char *problem =
      "{'clock':{'origin':'2027-01-04T08:00:00+01:00','unit':'hour'},"
      "'resources':[{'id':'saw'},{'id':'crew','capacity':2}],'tasks':[{'id':'x','duration':1},"
      "{'id':'a','group':'tür','due':3,'modes':[{'duration':9},{'duration':3,'uses':{'saw':1,'crew':2}}]}]}";
  const char *solution = "{'tasks':{'x':null,'a':{'start':2,'end':5,'mode':1},'gone':{'start':0,'end':1,'mode':0}}}";
  cr_expect_str_eq(exported(requote(problem), requote(solution)),
                   "\xef\xbb\xbftask,group,resources,mode,start,end,due,lateness,start_at,end_at,due_at\r\n"
                   "gone,,,0,0,1,,,2027-01-04 08:00:00,2027-01-04 09:00:00,\r\n"
                   "a,tür,\"saw, crew:2\",1,2,5,3,2,2027-01-04 10:00:00,2027-01-04 13:00:00,2027-01-04 11:00:00\r\n"
                   "x,,,,,,,,,,\r\n");
}

Test(sheets, an_id_stays_text_and_reads_back) {
  const char *const cases[][2] = {
      {"=1+1", "'=1+1"},      {"+x", "'+x"},   {"-x", "'-x"}, {"@x", "'@x"},         {"\tx", "\"'\tx\""},
      {" =x", "\"' =x\""},    {"'=x", "''=x"}, {"'x", "'x"},  {"a;=b", "\"a;'=b\""}, {"a\"b,", "\"a\"\"b,\""},
      {"a\n@b", "\"a\n'@b\""}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    pv_text solution = repeated("{\"tasks\":{", "", 0, "");
    pv_text_quoted(&solution, cases[i][0]);
    pv_text_add(&solution, ":null}}");
    cr_expect_str_eq(
        exported("{}", solution.at),
        repeated("task,group,resources,mode,start,end,due,lateness\r\n", cases[i][1], 1, ",,,,,,,\r\n").at);
    cr_expect_str_eq(accept_source(raw(repeated("task,duration\n", cases[i][1], 1, ",1").at), NULL)->tasks.at->id,
                     cases[i][0]);
  }
}
