/* The whole life of a job, with failing allocations: read, solve, write each event, crash once, resume and finish. */
#ifndef PV_TESTS_ALLOCATION_JOB_H
#define PV_TESTS_ALLOCATION_JOB_H

/* The problem is in any format, with single quotes for double ones. Its result must be as in peace, or else stopped for
 * lack of memory; either way with valid solutions and a true bound. */
void try_job(const char *name, int sample, const char *problem);

#endif
