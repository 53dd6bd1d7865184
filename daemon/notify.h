/* Tells systemd how the daemon is, by the protocol of sd_notify(3). */
#ifndef PV_DAEMON_NOTIFY_H
#define PV_DAEMON_NOTIFY_H

/* Does nothing unless $NOTIFY_SOCKET is set. */
void notify_supervisor(const char *state);

#endif
