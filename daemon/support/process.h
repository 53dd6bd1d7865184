/* What the daemon's process takes of the machine. */
#ifndef PV_DAEMON_SUPPORT_PROCESS_H
#define PV_DAEMON_SUPPORT_PROCESS_H

/* A figure that the system does not give is NAN. */
typedef struct process_usage {
  double started_at; /* seconds since 1970 */
  double processor_seconds, resident_bytes, descriptors, most_descriptors;
} process_usage;

process_usage process_measure(void);

#endif
