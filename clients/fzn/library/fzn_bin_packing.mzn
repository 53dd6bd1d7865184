include "proviso.mzn";

predicate fzn_bin_packing(int: capacity, array[int] of var int: bins, array[int] of int: sizes) =
  if length(bins) = 0 then true
  else proviso_bin_packing([let { var 0..capacity: load } in load | bin in lb_array(bins)..ub_array(bins)], bins,
                           sizes, lb_array(bins))
  endif;
