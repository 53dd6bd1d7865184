/* Which vector instructions the scheduling kernels use. */
#ifndef PV_SUPPORT_VECTOR_PATH_H
#define PV_SUPPORT_VECTOR_PATH_H

#include <stdbool.h>

typedef enum { PV_PATH_BEST, PV_PATH_PORTABLE, PV_PATH_AVX2, PV_PATH_AVX512, PV_PATH_COUNT } pv_vector_path;

/* "auto", "portable", "avx2" or "avx512". */
const char *pv_path_name(pv_vector_path path);
bool pv_path_is_available(pv_vector_path path);
/* The path itself if this processor has it, and otherwise the widest that it has. */
pv_vector_path pv_path_resolve(pv_vector_path path);

#endif
