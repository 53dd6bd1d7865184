include "proviso.mzn";

predicate fzn_bin_packing_capa(array[int] of int: capacities, array[int] of var int: bins, array[int] of int: sizes) =
  proviso_bin_packing([let { var 0..capacity: load } in load | capacity in capacities], bins, sizes,
                      proviso_base(capacities));
