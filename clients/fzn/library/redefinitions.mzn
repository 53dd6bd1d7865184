% Half-reified builtins: the truth implies the constraint, which then needs no propagator for its negation.

predicate int_lin_eq_imp(array[int] of int: coefficients, array[int] of var int: x, int: total, var bool: truth);
predicate int_lin_ne_imp(array[int] of int: coefficients, array[int] of var int: x, int: total, var bool: truth);
predicate int_lin_le_imp(array[int] of int: coefficients, array[int] of var int: x, int: total, var bool: truth);
predicate bool_clause_imp(array[int] of var bool: positive, array[int] of var bool: negative, var bool: truth);
predicate array_bool_and_imp(array[int] of var bool: x, var bool: truth);
predicate array_bool_or_imp(array[int] of var bool: x, var bool: truth);

% The standard library leaves this result without possible members, which a set variable needs. A union has them.
predicate set_symdiff(var set of int: x, var set of int: y, var set of int: z) = z = (x diff y) union (y diff x);
