include "proviso.mzn";

predicate fzn_inverse(array[int] of var int: x, array[int] of var int: y) =
  if length(x) = length(y) then proviso_inverse(x, proviso_base(x), y, proviso_base(y)) else false endif;
