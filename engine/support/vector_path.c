#include "engine/support/vector_path.h"

const char *pv_path_name(pv_vector_path path) {
  static const char *const names[PV_PATH_COUNT] = {"auto", "portable", "avx2", "avx512"};
  return names[path];
}

bool pv_path_is_available(pv_vector_path path) {
#ifdef __x86_64__
  bool bit_instructions = __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  if (path == PV_PATH_AVX512)
    return bit_instructions && __builtin_cpu_supports("avx512f");
  if (path == PV_PATH_AVX2)
    return bit_instructions && __builtin_cpu_supports("avx2");
#endif
  return path <= PV_PATH_PORTABLE;
}

pv_vector_path pv_path_resolve(pv_vector_path path) {
  if (path != PV_PATH_BEST && pv_path_is_available(path))
    return path;
  return pv_path_is_available(PV_PATH_AVX512) ? PV_PATH_AVX512
         : pv_path_is_available(PV_PATH_AVX2) ? PV_PATH_AVX2
                                              : PV_PATH_PORTABLE;
}
