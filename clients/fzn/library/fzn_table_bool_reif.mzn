include "proviso.mzn";

predicate fzn_table_bool_reif(array[int] of var bool: x, array[int, int] of bool: rows, var bool: truth) =
  if length(x) = 0 then truth = (card(index_set_1of2(rows)) > 0) else proviso_table_reif(x, array1d(rows), truth) endif;
