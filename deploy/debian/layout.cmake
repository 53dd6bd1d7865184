# Run by CPack on the staged files: where Debian's habits differ from a plain install.

set(share "${CPACK_TEMPORARY_DIRECTORY}/usr/share")
file(GLOB pages "${share}/man/man*/*")
if(NOT pages)
  message(FATAL_ERROR "A package needs the manuals, which a build with sanitizers or for another machine lacks")
endif()
execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
file(RENAME "${share}/zsh/site-functions" "${share}/zsh/vendor-completions")
file(COPY_FILE "${share}/doc/proviso/LICENSE" "${share}/doc/proviso/copyright")
