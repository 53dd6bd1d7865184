/* Reads a file of tokens, a certificate or a key. */
#ifndef PV_DAEMON_HTTP_SECRET_FILE_H
#define PV_DAEMON_HTTP_SECRET_FILE_H

#include "protocol/encoding.h"

/* Its bytes, kept in `memory` with a zero after them. An error gives the cause but not the path. Never unwinds. */
bool secret_file_read(const char *path, pv_slice *bytes, pv_memory *memory, pv_error *error);

#endif
