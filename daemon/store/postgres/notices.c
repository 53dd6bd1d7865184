/* A payload is `KIND,NODE,ID,OWNER,NAME`, with the last two in hexadecimal. */
#include "daemon/store/postgres/notices.h"

#include "daemon/store/postgres/operations.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* More than this become one NOTICE_ANYTHING. */
enum { TRAY_CAPACITY = 1024 };

static char *write_hexadecimal(char *out, const char *text) {
  *out++ = ',';
  for (; *text; text++)
    out += snprintf(out, 3, "%02x", (unsigned char)*text);
  *out = 0;
  return out;
}

static void send_notice(store_node *self, notice_kind kind, const char *id, const char *owner, const char *name) {
  char payload[16 + 2 * (sizeof(job_id) + sizeof(owner_name) + sizeof(plan_name))];
  int length = snprintf(payload, sizeof payload, "%d,%s,%s", kind, sql_id(&self->id).at, id);
  write_hexadecimal(write_hexadecimal(payload + length, owner), name);
  session_run(&self->db, "SELECT pg_notify('" NOTICE_CHANNEL "', $1)", GIVEN(sql_word(payload)));
}

void node_notify(store_node *self, notice_kind kind, const job_id *id) {
  send_notice(self, kind, id ? sql_id(id).at : "", "", "");
}

void node_notify_of_plan(store_node *self, const revision_record *plan) {
  send_notice(self, NOTICE_PLAN, sql_id(&plan->solve.id).at, plan->solve.owner.text, plan->name.text);
}

/* Reads the field after the comma at `*at`, and moves to its end. */
static bool read_field(const char **at, bool is_hexadecimal, char *out, size_t size) {
  if (**at != ',')
    return false;
  const char *field = *at + 1;
  size_t length = strcspn(field, ","), step = is_hexadecimal ? 2 : 1;
  *at = field + length;
  if (length % step || length / step >= size)
    return false;
  for (size_t c = 0; c < length; c += step)
    *out++ = (char)(is_hexadecimal ? strtol((char[]){field[c], field[c + 1], 0}, NULL, 16) : field[c]);
  *out = 0;
  return true;
}

bool notice_read(const char *payload, const job_id *own_node, notice *out) {
  char *end = NULL;
  long kind = strtol(payload, &end, 10);
  const char *at = end;
  job_id sender;
  *out = (notice){.kind = (notice_kind)kind};
  if (!isdigit((unsigned char)*payload) || kind > NOTICE_PLAN ||
      !read_field(&at, false, sender.text, sizeof sender.text) ||
      !read_field(&at, false, out->id.text, sizeof out->id.text) ||
      !read_field(&at, true, out->owner.text, sizeof out->owner.text) ||
      !read_field(&at, true, out->name.text, sizeof out->name.text))
    return false;
  out->is_own = strcmp(sender.text, own_node->text) == 0;
  return true;
}

struct notice_tray {
  mailbox *box;
  void (*hear)(void *context, const notice *heard); /* NULL once it is closed */
  void *context;
  message letter;
  pthread_mutex_t lock; /* of the rest */
  bool is_posted;       /* or being delivered */
  int first, count;
  notice waiting[TRAY_CAPACITY];
};

/* What comes in meanwhile waits for the loop's next turn. */
static void deliver(void *context) {
  notice_tray *self = context;
  pthread_mutex_lock(&self->lock);
  for (int left = self->count; left > 0 && self->count > 0 && self->hear; left--) {
    notice heard = self->waiting[self->first];
    self->first = (self->first + 1) % TRAY_CAPACITY;
    self->count--;
    pthread_mutex_unlock(&self->lock);
    self->hear(self->context, &heard);
    pthread_mutex_lock(&self->lock);
  }
  self->is_posted = self->hear && self->count > 0;
  if (self->is_posted)
    mailbox_post(self->box, &self->letter, deliver, self);
  pthread_mutex_unlock(&self->lock);
  if (!self->hear)
    free(self);
}

notice_tray *tray_open(mailbox *box, const sharing_settings *settings) {
  notice_tray *self = calloc(1, sizeof *self);
  if (!self)
    return NULL;
  self->box = box;
  self->hear = settings->hear;
  self->context = settings->context;
  pthread_mutex_init(&self->lock, NULL);
  return self;
}

void tray_put(notice_tray *self, const notice *heard) {
  pthread_mutex_lock(&self->lock);
  if (self->count == TRAY_CAPACITY) {
    self->waiting[self->first] = (notice){.kind = NOTICE_ANYTHING};
    self->count = 1;
  }
  self->waiting[(self->first + self->count++) % TRAY_CAPACITY] = *heard;
  if (!self->is_posted)
    mailbox_post(self->box, &self->letter, deliver, self);
  self->is_posted = true;
  pthread_mutex_unlock(&self->lock);
}

void tray_close(notice_tray *self) {
  self->hear = NULL;
  if (!self->is_posted || mailbox_withdraw(self->box, &self->letter))
    free(self);
}
