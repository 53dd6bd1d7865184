include "proviso.mzn";

predicate fzn_bin_packing_load(array[int] of var int: loads, array[int] of var int: bins, array[int] of int: sizes) =
  proviso_bin_packing(loads, bins, sizes, proviso_base(loads));
