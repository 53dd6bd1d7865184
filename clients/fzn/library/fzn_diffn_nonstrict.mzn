include "proviso.mzn";

% MiniZinc allows a negative size, which the propagator does not.
predicate fzn_diffn_nonstrict(array[int] of var int: x, array[int] of var int: y, array[int] of var int: width,
                              array[int] of var int: height) =
  let { set of int: odd = {i | i in index_set(x) where lb(width[i]) < 0 \/ lb(height[i]) < 0} } in
  proviso_plain_rectangles(x, y, width, height) /\
  forall(i in odd, j in index_set(x) where j > i \/ not (j in odd))(
    width[i] = 0 \/ height[i] = 0 \/ width[j] = 0 \/ height[j] = 0 \/
    x[i] + width[i] <= x[j] \/ x[j] + width[j] <= x[i] \/ y[i] + height[i] <= y[j] \/ y[j] + height[j] <= y[i]);
