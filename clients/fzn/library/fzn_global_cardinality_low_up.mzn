include "proviso.mzn";

predicate fzn_global_cardinality_low_up(array[int] of var int: x, array[int] of int: values, array[int] of int: least,
                                        array[int] of int: most) =
  if exists(i in index_set(values))(least[i] > most[i]) then false
  else proviso_global_cardinality(x, values, [let { var least[i]..most[i]: n } in n | i in index_set(values)])
  endif;
