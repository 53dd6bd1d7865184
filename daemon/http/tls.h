/* The certificate and the key of a daemon that serves HTTPS. */
#ifndef PV_DAEMON_HTTP_TLS_H
#define PV_DAEMON_HTTP_TLS_H

#include "daemon/support/flags.h"

#include <microhttpd.h>

/* Zeroed, it stands for plain HTTP. */
typedef struct tls_identity {
  unsigned server_flags;
  struct MHD_OptionItem options[4]; /* up to MHD_OPTION_END */
  pv_memory memory;                 /* for the caller to clear, whatever the outcome */
} tls_identity;

/* Reads and tries the files of --tls-cert and --tls-key, if they are given. Logs why it fails. */
bool tls_load(tls_identity *self, const flags *settings);

#endif
