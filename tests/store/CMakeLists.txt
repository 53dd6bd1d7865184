# The files here know only store.h, and hold for any store. Those in sqlite/ look at its files.
file(GLOB store CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/daemon/store/sqlite/*.c)
set(support store/answer.c store/events.c store/inbox.c store/store.c support/blob.c support/log.c support/log_entry.c support/mailbox.c)
list(TRANSFORM support PREPEND ${PROJECT_SOURCE_DIR}/daemon/)
pkg_check_modules(STORE REQUIRED IMPORTED_TARGET libuv sqlite3)
proviso_test(store proviso_protocol PkgConfig::STORE)
target_sources(test_store PRIVATE ${store} ${support})
