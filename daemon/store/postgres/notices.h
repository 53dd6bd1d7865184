/* Notices, on their way from a transaction through NOTIFY to the loop of every node. */
#ifndef PV_DAEMON_STORE_POSTGRES_NOTICES_H
#define PV_DAEMON_STORE_POSTGRES_NOTICES_H

#include "daemon/store/sharing.h"

#define NOTICE_CHANNEL "proviso"

/* Returns false for a payload that is not a notice. */
bool notice_read(const char *payload, const job_id *own_node, notice *out);

/* Where notices wait for the loop. */
typedef struct notice_tray notice_tray;

/* NULL without memory. */
notice_tray *tray_open(mailbox *box, const sharing_settings *settings);
/* From any thread. */
void tray_put(notice_tray *self, const notice *heard);
/* On the loop, once no thread puts any more. Nothing is heard after it. */
void tray_close(notice_tray *self);

#endif
