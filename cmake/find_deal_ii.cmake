# Finds deal.II, checks its features, and takes over its compilers. Include before project().

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  if(deal.II_CONSIDERED_VERSIONS)
    list(GET deal.II_CONSIDERED_VERSIONS 0 old_version)
    message(FATAL_ERROR "deal.II ${old_version} was found, but 9.4 or later is needed. Use Debian 12 "
      "or Ubuntu 24.04 or later, or build a newer deal.II and set DEAL_II_DIR to where it is.")
  endif()
  message(FATAL_ERROR "deal.II 9.4 or later was not found. Set DEAL_II_DIR to where it is "
    "installed, or run scripts/quickstart, which installs it on Debian and Ubuntu.")
endif()

set(missing_features "")
foreach(feature MPI P4EST TRILINOS MUPARSER LAPACK)
  if(NOT DEAL_II_WITH_${feature})
    list(APPEND missing_features DEAL_II_WITH_${feature})
  endif()
endforeach()
if(missing_features)
  list(JOIN missing_features ", " missing_features)
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} was built without ${missing_features}. "
    "Rebuild it with each of these set to ON, or set DEAL_II_DIR to another installation.")
endif()

deal_ii_initialize_cached_variables()

# Debug symbols and unrolling of every loop make a Release build slow and gain nothing.
foreach(flags DEAL_II_CXX_FLAGS DEAL_II_CXX_FLAGS_RELEASE)
  string(REGEX REPLACE "(^| )(-g|-funroll-loops|-funroll-all-loops)( |$)" " " ${flags} "${${flags}}")
  string(REPLACE "-funroll-all-loops" "" ${flags} "${${flags}}")
endforeach()
