/* One table gives each flag's parsing, range, default, variable and help. */
#include "daemon/support/flags.h"

#include "daemon/support/number.h"
#include "engine/model/language/plugins.h"

#include <ctype.h>
#include <math.h>
#include <pwd.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef enum {
  TEXT,
  WHOLE,
  PROCESSORS,
  SECONDS,
  SECONDS_OR_NONE,
  CHOICE,
  VECTOR_PATH,
  PLUGIN,
  DATABASE,
  ACTION
} flag_kind;

typedef struct flag {
  const char *name, *argument;
  flag_kind kind;
  size_t field;
  const char *preset;
  int64_t most;
  const char *help;
} flag;

enum { MOST = 100000000, MOST_WORKERS = 1024, LONGEST_TIMEOUT = 86400, LONGEST_LEASE = 3600 };

#define FIELD(name) offsetof(flags, name)

static const flag table[] = {
    {"listen", "HOST:PORT", TEXT, FIELD(listen), "127.0.0.1:7411", 0,
     "loopback only without --tokens; port 0 takes a free one"},
    {"data", "DIR", TEXT, FIELD(data), NULL, 0,
     "where jobs and plans are stored (proviso in $XDG_STATE_HOME or ~/.local/state)"},
    {"store", "URL", DATABASE, FIELD(store), NULL, 0,
     "store them in postgresql://USER@HOST/DATABASE instead, with any other daemons"},
    {"lease", "SECONDS", SECONDS, FIELD(lease), "10", LONGEST_LEASE,
     "with --store, others take over the work of a daemon that is silent for so long"},
    {"copy-store", "", ACTION, FIELD(copies_store), NULL, 0, "copy all of --data into --store, and exit; no variable"},
    {"tokens", "FILE", TEXT, FIELD(tokens), NULL, 0, "a name and a token on each line; clients must send one"},
    {"tls-cert", "FILE", TEXT, FIELD(tls_cert), NULL, 0, "serve HTTPS with this PEM certificate chain"},
    {"tls-key", "FILE", TEXT, FIELD(tls_key), NULL, 0, "its PEM private key"},
    {"workers", "N", PROCESSORS, FIELD(workers), "auto", MOST_WORKERS, "solving threads; auto is one a processor"},
    {"max-queue", "N", WHOLE, FIELD(max_queue), "2048", MOST, "queued and running jobs and solves at one time"},
    {"max-waiting", "N", WHOLE, FIELD(max_waiting), "4096", MOST, "unfinished guided and on_demand jobs"},
    {"max-connections", "N", WHOLE, FIELD(max_connections), "4096", MOST, "open connections"},
    {"owner-share", "PERCENT", WHOLE, FIELD(owner_share), "75", 100,
     "how much of a shared limit one of several owners may take"},
    {"max-body-mb", "MB", WHOLE, FIELD(max_body_mb), "64", MOST, "the largest request body"},
    {"max-nesting", "N", WHOLE, FIELD(max_nesting), "200", PV_DEEPEST_EXPRESSION, "levels in an expression"},
    {"max-model-size", "N", WHOLE, FIELD(max_model_size), "50000000", PV_MOST_TERMS,
     "variables, tasks and terms in a problem"},
    {"max-threads", "N", WHOLE, FIELD(max_threads), "256", MOST_WORKERS, "the most threads that a problem may ask for"},
    {"job-memory-mb", "MB", WHOLE, FIELD(job_memory_mb), "2048", MOST, "memory for one unfinished job or solve"},
    {"job-events-mb", "MB", WHOLE, FIELD(job_events_mb), "2048", MOST, "stored events of one job"},
    {"total-memory-mb", "MB", WHOLE, FIELD(total_memory_mb), "4096", MOST,
     "memory for all jobs, solves, plans, spaces and uploads"},
    {"default-time-limit", "SECONDS", SECONDS_OR_NONE, FIELD(default_time_limit), "300", MOST,
     "for a problem with no time_limit, or none"},
    {"max-time-limit", "SECONDS", SECONDS_OR_NONE, FIELD(max_time_limit), "none", MOST,
     "the longest time_limit that is accepted"},
    {"keep-jobs", "N", WHOLE, FIELD(keep_jobs), "100000", MOST, "finished jobs to keep"},
    {"keep-mb", "MB", WHOLE, FIELD(keep_mb), "10240", MOST, "disk for finished jobs"},
    {"keep-days", "DAYS", SECONDS_OR_NONE, FIELD(keep_days), "30", MOST, "how long to keep a finished job, or none"},
    {"max-crashes", "N", WHOLE, FIELD(max_crashes), "3", 1000, "a job fails once it has crashed the daemon so often"},
    {"max-plans", "N", WHOLE, FIELD(max_plans), "1000", MOST, "plans of one owner"},
    {"max-plan-changes", "N", WHOLE, FIELD(max_plan_changes), "1024", MOST, "requests that wait to change one plan"},
    {"keep-revisions", "N", WHOLE, FIELD(keep_revisions), "100", MOST, "the newest revisions of each plan to keep"},
    {"revision-events-mb", "MB", WHOLE, FIELD(revision_events_mb), "16", MOST, "stored events of one revision"},
    {"max-spaces", "N", WHOLE, FIELD(max_spaces), "10000", MOST, "spaces at one time"},
    {"space-memory-mb", "MB", WHOLE, FIELD(space_memory_mb), "1024", MOST, "memory for all spaces together"},
    {"space-time-limit", "SECONDS", SECONDS, FIELD(space_time_limit), "10", MOST, "propagation for one request"},
    {"space-idle-timeout", "SECONDS", SECONDS, FIELD(space_idle_timeout), "600", MOST,
     "a space expires when it is not used for so long"},
    {"idle-timeout", "SECONDS", WHOLE, FIELD(idle_timeout), "60", LONGEST_TIMEOUT,
     "drop a client that neither sends nor reads for so long"},
    {"min-upload-rate", "BYTES", WHOLE, FIELD(min_upload_rate), "1024", MOST,
     "a second, for a request that takes longer than --idle-timeout to arrive"},
    {"heartbeat", "SECONDS", SECONDS, FIELD(heartbeat), "15", LONGEST_TIMEOUT, "the longest silence on a stream"},
    {"vector-path", "NAME", VECTOR_PATH, FIELD(vector_path), "auto", 0, "avx512, avx2 or portable; auto is the widest"},
    {"plugin", "FILE.so", PLUGIN, FIELD(catalogue), NULL, 0,
     "add its operators; repeat it, or list files in the variable as A:B"},
    {"log-format", "auto|text|json", CHOICE, FIELD(log_format), "auto", 0,
     "auto is text on a terminal, and otherwise json"},
    {"log-level", "debug|info|warning|error", CHOICE, FIELD(log_level), "info", 0, "the least that is logged"},
};

static const flag *const table_end = table + sizeof table / sizeof *table;

static void print_help(void) {
  puts("Usage: provisod [FLAG]...\nSolves constraint problems over HTTP.\n");
  for (const flag *entry = table; entry < table_end; entry++) {
    printf("  --%s %-*s %s", entry->name, 33 - (int)strlen(entry->name), entry->argument, entry->help);
    if (entry->preset)
      printf(" (%s)", entry->preset);
    putchar('\n');
  }
  puts("  --help, --version\n\nEach flag is also a variable: PROVISO_MAX_BODY_MB for --max-body-mb. The flag wins.");
}

static int64_t processor_count(void) {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

static bool set_whole(const flag *entry, const char *origin, const char *text, int64_t *value) {
  if (entry->kind == PROCESSORS && strcmp(text, "auto") == 0) {
    *value = processor_count();
    return true;
  }
  if (number_read_whole(text, value) && *value >= 1 && *value <= entry->most)
    return true;
  log_line("%s takes a whole number from 1 to %lld, not '%s'", origin, (long long)entry->most, text);
  return false;
}

static bool set_seconds(const flag *entry, const char *origin, const char *text, double *value) {
  if (entry->kind == SECONDS_OR_NONE && strcmp(text, "none") == 0) {
    *value = INFINITY;
    return true;
  }
  if (number_read_real(text, value) && *value > 0 && *value <= (double)entry->most)
    return true;
  log_line("%s takes %s, above 0 and up to %lld, not '%s'", origin, entry->argument[0] == 'D' ? "days" : "seconds",
           (long long)entry->most, text);
  return false;
}

/* The argument lists the names of an enumeration. */
static bool set_choice(const flag *entry, const char *origin, const char *text, unsigned *value) {
  *value = 0;
  for (const char *name = entry->argument; *name; ++*value) {
    size_t length = strcspn(name, "|");
    if (strlen(text) == length && strncmp(text, name, length) == 0)
      return true;
    name += length + (name[length] == '|');
  }
  log_line("%s takes %s, not '%s'", origin, entry->argument, text);
  return false;
}

static bool set_vector_path(const char *origin, const char *text, pv_vector_path *value) {
  for (*value = 0; *value < PV_PATH_COUNT; ++*value)
    if (strcmp(text, pv_path_name(*value)) == 0) {
      if (!pv_path_is_available(*value))
        log_line("%s: this processor lacks %s", origin, text);
      return pv_path_is_available(*value);
    }
  log_line("%s takes auto, avx512, avx2 or portable, not '%s'", origin, text);
  return false;
}

static bool add_plugins(flags *settings, const char *origin, const char *text) {
  pv_text complaint = {.memory = &settings->memory};
  bool loaded = origin[0] == '-' ? pv_load_plugin(&settings->catalogue, &settings->memory, text, &complaint)
                                 : pv_load_plugin_list(&settings->catalogue, &settings->memory, text, &complaint);
  if (!loaded)
    log_line("%s: %s", origin, complaint.at);
  return loaded;
}

static bool is_database(const char *text) {
  return strstr(text, "postgresql://") || strstr(text, "postgres://");
}

/* No message quotes it. An argument is blanked, since any user can read those of a process. */
static bool set_database(flags *settings, const char *origin, const char *text) {
  if (strncmp(text, "postgres", strlen("postgres")) != 0 || !is_database(text)) {
    log_line("%s takes a URL such as postgresql://USER@HOST/DATABASE", origin);
    return false;
  }
  settings->store = pv_keep_text(&settings->memory, text, strlen(text));
  if (origin[0] == '-')
    memset((char *)text, '*', strlen(text));
  return true;
}

/* `origin` is the flag or variable, for messages. */
static bool set(flags *settings, const flag *entry, const char *origin, const char *text) {
  void *field = (char *)settings + entry->field;
  if (!text || (entry->kind == TEXT && !*text)) {
    log_line("%s needs a value", origin);
    return false;
  }
  if (entry->kind == ACTION) {
    log_line("%s takes no value", origin);
    return false;
  }
  if (entry->kind == DATABASE)
    return set_database(settings, origin, text);
  if (is_database(text)) {
    log_line("%s takes no database; that goes in --store", origin);
    return false;
  }
  if (entry->kind == WHOLE || entry->kind == PROCESSORS)
    return set_whole(entry, origin, text, field);
  if (entry->kind == SECONDS || entry->kind == SECONDS_OR_NONE)
    return set_seconds(entry, origin, text, field);
  if (entry->kind == CHOICE)
    return set_choice(entry, origin, text, field);
  if (entry->kind == VECTOR_PATH)
    return set_vector_path(origin, text, field);
  if (entry->kind == PLUGIN)
    return add_plugins(settings, origin, text);
  *(const char **)field = text;
  return true;
}

static bool set_from_environment(flags *settings, const flag *entry) {
  char variable[64];
  snprintf(variable, sizeof variable, "PROVISO_%s", entry->name);
  for (char *at = variable; *at; at++)
    *at = (char)(*at == '-' ? '_' : toupper(*at));
  const char *text = getenv(variable);
  if (!text || !*text)
    text = entry->preset;
  return !text || entry->kind == ACTION || set(settings, entry, variable, text);
}

/* The XDG specification has a relative path ignored. */
static bool choose_state_folder(flags *settings) {
  const char *state = getenv("XDG_STATE_HOME");
  const char *home = getenv("HOME");
  const struct passwd *user = home && *home ? NULL : getpwuid(getuid());
  pv_text folder = {.memory = &settings->memory};
  if (state && *state == '/')
    pv_text_format(&folder, "%s/proviso", state);
  else if (user || (home && *home))
    pv_text_format(&folder, "%s/.local/state/proviso", user ? user->pw_dir : home);
  else
    log_line("this user has no home folder: give --data");
  settings->data = folder.at;
  return folder.at != NULL;
}

static const flag *find(const char *word) {
  for (const flag *entry = table; entry < table_end; entry++)
    if (strncmp(word, "--", 2) == 0 && strcmp(word + 2, entry->name) == 0)
      return entry;
  return NULL;
}

flags_outcome flags_read(flags *settings, int count, char **arguments) {
  bool given[sizeof table / sizeof *table] = {false};
  *settings = (flags){0};
  for (int next = 1; next < count; next++) {
    const char *equals = strchrnul(arguments[next], '=');
    char word[64];
    snprintf(word, sizeof word, "%.*s", (int)(equals - arguments[next]), arguments[next]);
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
      print_help();
      return FLAGS_ANSWERED;
    }
    if (strcmp(word, "--version") == 0) {
      puts("provisod " PV_VERSION);
      return FLAGS_ANSWERED;
    }
    const flag *entry = find(word);
    if (!entry)
      log_line("unknown flag '%.*s'; --help lists them", (int)strcspn(word, ":"), word);
    if (entry && entry->kind == ACTION && !*equals)
      *(bool *)((char *)settings + entry->field) = true;
    else if (!entry || !set(settings, entry, word, *equals ? equals + 1 : arguments[++next]))
      return FLAGS_REFUSED;
    given[entry - table] = true;
  }
  for (const flag *entry = table; entry < table_end; entry++)
    if (!given[entry - table] && !set_from_environment(settings, entry))
      return FLAGS_REFUSED;
  return settings->data || choose_state_folder(settings) ? FLAGS_READ : FLAGS_REFUSED;
}
