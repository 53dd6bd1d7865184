#include "tests/store/postgres/server.h"

#include <criterion/criterion.h>
#include <criterion/hooks.h>
#include <fcntl.h>
#include <libpq-fe.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define FOLDER_VARIABLE "PROVISO_TEST_POSTGRES"

static pid_t keeper;
static int lifeline = -1; /* the keeper's input, which ends however this process does */
static char database[32] = "postgres";
static PGconn *connection, *reservation;

ReportHook(PRE_ALL)(struct criterion_test_set *tests) {
  (void)tests;
  char folder[] = "/tmp/proviso-postgres-XXXXXX", script[] = PV_SOURCE_DIR "/tests/store/postgres/server.sh";
  unsetenv("PGHOSTADDR"); /* these two could lead to another server */
  unsetenv("PGSERVICE");
  int ends[2];
  if (!mkdtemp(folder) || pipe2(ends, O_CLOEXEC) != 0)
    return;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
  if (posix_spawn(&keeper, script, &actions, NULL, (char *[]){script, folder, NULL}, environ) == 0)
    setenv(FOLDER_VARIABLE, folder, true);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[0]);
  lifeline = ends[1];
}

ReportHook(POST_ALL)(struct criterion_global_stats *results) {
  (void)results;
  close(lifeline);
  if (keeper > 0)
    waitpid(keeper, NULL, 0);
}

const char *server_folder(void) {
  const char *folder = getenv(FOLDER_VARIABLE);
  cr_assert(folder && access(folder, F_OK) == 0, "PostgreSQL could not be started");
  return folder;
}

const char *server_url(const char *user, const char *folder) {
  static char url[300];
  snprintf(url, sizeof url, "postgresql://%s@/%s?host=%s&port=5432", user, database, folder);
  return url;
}

const char *server_make_database(void) {
  static char url[300];
  for (int tries = 0; PQping(server_url("admin", server_folder())) != PQPING_OK; tries++, usleep(20000))
    cr_assert_lt(tries, 3000, "PostgreSQL does not answer");
  /* A database is hundreds of files, so one that an earlier test has left is emptied and used again. */
  int number = 0;
  while (!sql("SELECT pg_try_advisory_lock(%d)::int", number))
    number++;
  if (!sql("SELECT 1 FROM pg_database WHERE datname = 'test%d'", number))
    sql("CREATE DATABASE test%d TEMPLATE template0", number);
  reservation = connection;
  connection = NULL;
  snprintf(database, sizeof database, "test%d", number);
  sql("DROP SCHEMA IF EXISTS proviso CASCADE");
  snprintf(url, sizeof url, "%s", server_url("admin", server_folder()));
  return url;
}

void server_disconnect(void) {
  PQfinish(connection);
  PQfinish(reservation);
  connection = reservation = NULL;
}

int64_t sql(const char *format, ...) {
  if (!connection) {
    connection = PQsetdbLogin(server_folder(), "5432", "-c search_path=proviso -c client_min_messages=error", NULL,
                              database, "admin", NULL);
    cr_assert_eq(PQstatus(connection), CONNECTION_OK, "%s", PQerrorMessage(connection));
  }
  char statement[2000];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(statement, sizeof statement, format, arguments);
  va_end(arguments);
  PGresult *result = PQexec(connection, statement);
  cr_assert_neq(PQresultStatus(result), PGRES_FATAL_ERROR, "%s: %s", statement, PQerrorMessage(connection));
  int64_t first = PQntuples(result) > 0 ? strtoll(PQgetvalue(result, 0, 0), NULL, 10) : 0;
  PQclear(result);
  return first;
}

int64_t rows_in(const char *table) {
  return sql("SELECT count(*) FROM %s", table);
}
