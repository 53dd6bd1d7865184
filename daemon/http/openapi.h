/* protocol/openapi.json with the problem's schema inside it. The build defines these, by embed_openapi.cmake. */
#ifndef PV_DAEMON_HTTP_OPENAPI_H
#define PV_DAEMON_HTTP_OPENAPI_H

#include <stddef.h>

extern const unsigned char openapi_bytes[];
extern const size_t openapi_length;

#endif
