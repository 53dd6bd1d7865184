/* GET /v1/plans. */
#include "daemon/http/job_json.h"
#include "daemon/http/plan_json.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"

#include <stdlib.h>
#include <string.h>

static void on_listed(void *context) {
  exchange *request = context;
  const store_request *listing = request->state;
  if (listing->status == STORE_OK)
    plan_reply_page(request, listing);
  else
    plan_reply_failure(request, listing->status);
  exchange_drop(request);
}

static void clear(void *listing) {
  store_request_clear(listing);
}

static bool read_cursor(const char *text, plan_name *last) {
  size_t length = strlen(text) / 2;
  if (length >= sizeof last->text || strspn(text, "0123456789abcdef") != 2 * length || text[2 * length])
    return false;
  for (size_t b = 0; b < length; b++)
    last->text[b] = (char)strtol((const char[]){text[2 * b], text[2 * b + 1], 0}, NULL, 16);
  return true;
}

void route_list_plans(exchange *request) {
  const char *cursor = exchange_parameter(request, "cursor");
  store_request *listing = exchange_state(request, sizeof *listing, clear);
  if (!listing)
    return;
  *listing = (store_request){.operation = STORE_PLAN_LIST,
                             .done = on_listed,
                             .context = request,
                             .plan.record.solve.owner = request->owner->name};
  if (cursor && !read_cursor(cursor, &listing->plan.record.name)) {
    reply_refusal(request, MHD_HTTP_BAD_REQUEST, "cursor takes the `next` of an earlier page, not \"%s\"", cursor);
  } else if (job_read_limit(request, &listing->page.limit)) {
    exchange_hold(request);
    request->service->store->submit(request->service->store, listing);
  }
}
