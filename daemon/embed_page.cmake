# cmake -DPAGE=FOLDER -DFILES=PATH;... -DOUTPUT=FILE.c -P embed_page.cmake
# Writes the web page's files as the table of daemon/http/page.h. Those outside PAGE are its examples.
include(${CMAKE_CURRENT_LIST_DIR}/c_array.cmake)

set(count 0)
foreach(path IN LISTS FILES)
  cmake_path(IS_PREFIX PAGE "${path}" is_of_page)
  cmake_path(GET path FILENAME name)
  set(name examples/${name})
  if(is_of_page)
    cmake_path(RELATIVE_PATH path BASE_DIRECTORY "${PAGE}" OUTPUT_VARIABLE name)
  endif()
  file(READ "${path}" hex HEX)
  c_array(bytes "${hex}")
  string(APPEND arrays "static const unsigned char file_${count}[] = ${bytes};\n")
  string(APPEND entries "    {\"${name}\", file_${count}, sizeof file_${count}},\n")
  math(EXPR count "${count} + 1")
endforeach()
file(WRITE ${OUTPUT} "#include \"daemon/http/page.h\"

${arrays}
const page_file page_files[] = {
${entries}    {0}};
")
