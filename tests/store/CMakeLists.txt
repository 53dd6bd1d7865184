# The tests here hold for any store, and run with both. Those in sqlite/ look at its files, and those in postgres/ at
# what only a shared store does.
file(GLOB_RECURSE store CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/daemon/store/*.c)
set(support blob.c folders.c log.c log_entry.c mailbox.c)
list(TRANSFORM support PREPEND ${PROJECT_SOURCE_DIR}/daemon/support/)
pkg_check_modules(STORE REQUIRED IMPORTED_TARGET libuv sqlite3 libpq)
proviso_test(store proviso_protocol PkgConfig::STORE)
target_sources(test_store PRIVATE ${store} ${support})
