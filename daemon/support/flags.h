/* The daemon's settings, from flags and PROVISO_* variables. */
#ifndef PV_DAEMON_SUPPORT_FLAGS_H
#define PV_DAEMON_SUPPORT_FLAGS_H

#include "daemon/support/log.h"
#include "engine/model/language/catalogue.h"
#include "engine/support/memory.h"
#include "engine/support/vector_path.h"

#include <stddef.h>
#include <stdint.h>

/* Times are in seconds, and may be INFINITY where the flag allows `none`. */
typedef struct flags {
  const char *listen, *data, *tokens, *tls_cert, *tls_key;
  const char *store; /* or NULL; it may hold a password */
  bool copies_store;
  int64_t workers, max_queue, max_connections, keep_jobs, idle_timeout, max_waiting, max_spaces;
  int64_t max_threads, max_nesting, max_model_size, max_crashes, min_upload_rate, owner_share;
  int64_t max_body_mb, job_memory_mb, total_memory_mb, keep_mb, job_events_mb, space_memory_mb;
  int64_t max_plans, max_plan_changes, keep_revisions, revision_events_mb;
  double default_time_limit, max_time_limit, heartbeat, space_idle_timeout, space_time_limit, keep_days, lease;
  log_format log_format;
  log_level log_level;
  pv_vector_path vector_path;
  pv_catalogue catalogue; /* of the plugins */
  pv_memory memory;       /* for the caller to clear, whatever the outcome */
} flags;

typedef enum { FLAGS_READ, FLAGS_ANSWERED, FLAGS_REFUSED } flags_outcome;

/* Answers --help and --version itself, loads the plugins, and says why it refuses. */
flags_outcome flags_read(flags *settings, int count, char **arguments);

static inline size_t megabytes(int64_t count) {
  return (size_t)count << 20;
}

#endif
