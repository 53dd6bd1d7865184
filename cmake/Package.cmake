# `cpack -G DEB`: one package of all that `cmake --install` installs, under /usr whatever the build's prefix.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME proviso)
set(CPACK_PACKAGE_CONTACT "Proviso maintainers <maintainers@users.noreply.proviso.example>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "constraint-solving daemon for scheduling and integer problems")
set(CPACK_PACKAGE_DESCRIPTION
    "provisod takes problems as JSON over HTTP, and streams solutions and bounds
until the best is proved. The package also has the command-line client,
proviso, a solver for MiniZinc, and the library and headers for plugins and
for embedding.")
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/deploy/debian/layout.cmake)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# dpkg-shlibdeps cannot see what the client loads at run time: libcurl and libedit.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, libcurl4 (>= 7.66)")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, libedit2")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS minizinc)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA conffiles postinst prerm postrm triggers)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${PROJECT_SOURCE_DIR}/deploy/debian/)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
