#include "daemon/store/sharing.h"

#include <stdlib.h>

static void clear_part(part_record *part) {
  blob_drop(part->constraints);
  blob_drop(part->bound);
}

void sharing_request_clear(sharing_request *request) {
  blob_drop(request->bytes);
  free(request->leases);
  free(request->claims);
  clear_part(&request->part);
  for (int32_t p = 0; request->parts && p < request->count; p++)
    clear_part(&request->parts[p]);
  free(request->parts);
  blob_drop(request->search.best);
  blob_drop(request->search.given);
  *request = (sharing_request){0};
}
