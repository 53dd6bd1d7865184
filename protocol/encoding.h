/* Turns a file, however it was saved, into the plain text that every reader sees. */
#ifndef PV_PROTOCOL_ENCODING_H
#define PV_PROTOCOL_ENCODING_H

#include "protocol/error.h"

/* Bytes with no terminating zero. */
typedef struct pv_slice {
  const char *at;
  size_t length;
} pv_slice;

/* Drops a byte-order mark, converts UTF-16 and UTF-32 to UTF-8, and ends every line with a line feed alone. A file
 * that needs no change is not copied. Other bytes pass as they are: a reader refuses them where they matter. */
bool pv_decode(pv_slice *text, pv_memory *memory, pv_error *error);

/* For decoded text that is shown to people: converts it from Windows-1252 unless it is UTF-8. Refuses a mixture of the
 * two, and a zero byte. */
bool pv_decode_legacy(pv_slice *text, pv_memory *memory, pv_error *error);

/* Gives the error the line and the column, in characters, of the byte at `offset`. Returns false. */
bool pv_place_error(pv_error *error, pv_slice text, size_t offset);

/* Replaces each byte that is not part of a valid UTF-8 character with a question mark. */
void pv_repair_utf8(char *string);

#endif
