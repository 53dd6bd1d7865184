file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(proviso_engine STATIC ${sources})
target_link_libraries(proviso_engine PUBLIC m Threads::Threads)
