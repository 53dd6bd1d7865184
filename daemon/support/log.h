/* The daemon's log, on standard error. */
#ifndef PV_DAEMON_SUPPORT_LOG_H
#define PV_DAEMON_SUPPORT_LOG_H

/* One line, from any thread. Control characters become spaces, so that quoted text cannot forge a line. */
__attribute__((format(printf, 1, 2))) void log_line(const char *format, ...);

#endif
