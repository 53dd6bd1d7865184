#include "tests/store/postgres/nodes.h"
#include "tests/store/postgres/server.h"

#include <stdio.h>
#include <string.h>

SHARED_SUITE(opening);

static void expect_refusal(const char *words) {
  cr_assert(!try_to_open(), "%s", sharing.url);
  cr_assert(strstr(refusal.detail, words), "%s", refusal.detail);
}

static void *open_one(void *place) {
  sharing_settings own = sharing;
  pv_error error;
  if (job_id_choose(&own.node))
    *(store **)place = store_open_shared(&box, &settings, &own, &error);
  return NULL;
}

Test(opening, daemons_that_start_together_create_the_schema_once) {
  enum { DAEMONS = 4 };
  pthread_t threads[DAEMONS];
  store *opened[DAEMONS] = {0};
  shut();
  sql("DROP SCHEMA proviso CASCADE");
  for (int d = 0; d < DAEMONS; d++)
    cr_assert_eq(pthread_create(&threads[d], NULL, open_one, &opened[d]), 0);
  for (int d = 0; d < DAEMONS; d++)
    pthread_join(threads[d], NULL);
  cr_assert(rows_in("nodes") == DAEMONS && rows_in("format") == 1 && sql("TABLE format") == 1);
  for (int d = 0; d < DAEMONS; d++)
    opened[d]->close(opened[d]);
}

Test(opening, a_newer_format_and_a_strangers_schema_are_refused_untouched) {
  shut();
  sql("UPDATE format SET version = 99");
  expect_refusal("a newer version of Proviso wrote it, in format 99");
  cr_assert(sql("TABLE format") == 99 && rows_in("nodes") == 0);
  sql("DROP SCHEMA proviso CASCADE; CREATE SCHEMA proviso; CREATE TABLE proviso.format (version int)");
  expect_refusal("not a Proviso store");
  cr_assert_eq(rows_in("pg_class WHERE relnamespace = 'proviso'::regnamespace"), 1);
}

Test(opening, a_user_needs_only_an_empty_schema_and_commits_durably) {
  int user = getpid();
  char login[64];
  shut();
  sql("DROP SCHEMA proviso CASCADE; CREATE USER u%d PASSWORD 'open@se/same';"
      " ALTER USER u%d SET synchronous_commit = off; ALTER USER u%d SET default_transaction_isolation = serializable",
      user, user, user);
  snprintf(login, sizeof login, "u%d:open%%40se%%2Fsame", user);
  sharing.url = server_url(login, server_folder());
  expect_refusal("permission denied");
  sql("CREATE SCHEMA proviso AUTHORIZATION u%d", user);
  reopen();
  sql("ALTER TABLE jobs ADD CHECK (current_setting('synchronous_commit') = 'on'"
      " AND current_setting('transaction_isolation') = 'read committed')");
  create(1);
}

Test(opening, no_refusal_quotes_the_password) {
  const struct {
    const char *user, *rest, *words;
  } cases[] = {{"ann:sesame", "", "password authentication failed"},
               {"sesame:sesame", "", "password authentication failed"},
               {"ann", "&password=sesame&sslmode=sesame", "sslmode"},
               {"ann:open@sesame", "", "%40"},
               {"ann:sesame/sesame", "", "%2F"},
               {"ann:sesame?sesame", "", "%3F"},
               {"ann:sesame%zz", "", "percent-encoding"},
               {"ann", "&password=open&sesame", "percent-encoding"},
               {"ann", "&password=open&sesame=1", "unknown parameter"},
               {"ann", "&port=sesame", "port"}};
  shut();
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    char url[400];
    snprintf(url, sizeof url, "%s%s", server_url(cases[c].user, server_folder()), cases[c].rest);
    sharing.url = url;
    expect_refusal(cases[c].words);
    cr_assert(!strstr(refusal.detail, "sesame") && !strchr(refusal.detail, '\n'), "%s", refusal.detail);
  }
  sharing.url = "password=sesame";
  expect_refusal("does not begin with postgresql://");
}
