# cmake -DPROTOCOL=FOLDER -DOUTPUT=FILE.c -P embed_openapi.cmake
# Writes openapi.json as a C array, with problem.schema.json in place of the references to that file.
include(${CMAKE_CURRENT_LIST_DIR}/c_array.cmake)

file(READ ${PROTOCOL}/openapi.json description)
file(READ ${PROTOCOL}/problem.schema.json problem)

set(place "#/components/schemas/Problem")
string(REGEX REPLACE "\n  \"\\$schema\": \"[^\"]*\"," "" problem "${problem}") # only a root may name a dialect
string(REPLACE "\"$ref\": \"#/" "\"$ref\": \"${place}/" problem "${problem}")
string(STRIP "${problem}" problem)
string(REPLACE "\n" "\n      " problem "${problem}")
string(REPLACE "\"problem.schema.json#/" "\"${place}/" description "${description}")
string(REPLACE "{\"$ref\": \"problem.schema.json\"}" "${problem}" description "${description}")

string(HEX "${description}" hex)
c_array(bytes "${hex}")
file(WRITE ${OUTPUT} "#include \"daemon/http/openapi.h\"

const unsigned char openapi_bytes[] = ${bytes};
const size_t openapi_length = sizeof openapi_bytes;
")
