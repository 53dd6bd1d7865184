# What is installed beside the programs: the service, manuals, completion and examples.

install(DIRECTORY ${PROJECT_SOURCE_DIR}/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/proviso)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/proviso)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE
        DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/proviso)

install(FILES systemd/sysusers.conf DESTINATION lib/sysusers.d RENAME proviso.conf)
configure_file(systemd/install.cmake.in install_service.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install_service.cmake)

# The rest is made from the programs' --help, so they must run here. GCC 12's sanitizers crash at random as they start.
if(PROVISO_SANITIZE OR CMAKE_CROSSCOMPILING)
  return()
endif()

file(GLOB generators CONFIGURE_DEPENDS manual/*)
function(proviso_manual program section)
  set(made ${CMAKE_CURRENT_BINARY_DIR}/${program})
  set(outputs ${made}.${section} ${made}.bash ${made}.zsh ${made}.fish)
  add_custom_command(
    OUTPUT ${outputs}
    COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/manual/generate.sh $<TARGET_FILE:${program}> ${section} ${made}
    DEPENDS ${program} ${generators}
    COMMENT "Writing the manual and completion of ${program}"
    VERBATIM)
  add_custom_target(${program}_manual ALL DEPENDS ${outputs})
  install(FILES ${made}.${section} DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section})
endfunction()

function(proviso_completion program)
  set(made ${CMAKE_CURRENT_BINARY_DIR}/${program})
  install(FILES ${made}.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ${program})
  install(FILES ${made}.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions RENAME _${program})
  install(FILES ${made}.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
endfunction()

proviso_manual(proviso 1)
proviso_manual(provisod 8)
proviso_manual(fzn-proviso 1)
proviso_completion(proviso)
proviso_completion(provisod)
