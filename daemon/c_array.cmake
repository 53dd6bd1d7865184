# Sets `variable` to the initialiser of a C array that has these bytes.
function(c_array variable hex)
  string(REGEX REPLACE "(................................)" "\\1\n" hex "${hex}")
  string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," hex "${hex}")
  set(${variable} "{\n${hex}}" PARENT_SCOPE)
endfunction()
