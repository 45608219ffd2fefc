# deal.II may be built on a Trilinos that lacks what the multigrid needs. Include after project().

set(trilinos_folders ${DEAL_II_INCLUDE_DIRS} ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
# From 9.5 on, deal.II has a target for each library that it uses.
foreach(suffix "" _release _debug)
  set(target dealii::interface_trilinos${suffix})
  if(TARGET ${target})
    get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
    list(APPEND trilinos_folders ${folders})
  endif()
endforeach()

set(trilinos_packages Teuchos Epetra ML Amesos)
set(trilinos_headers
  Teuchos_ParameterList.hpp Epetra_FECrsMatrix.h ml_MultiLevelPreconditioner.h Amesos_Klu.h)
set(missing_packages "")
foreach(package header IN ZIP_LISTS trilinos_packages trilinos_headers)
  find_file(TRILINOS_HEADER_OF_${package} ${header} PATHS ${trilinos_folders} NO_DEFAULT_PATH)
  mark_as_advanced(TRILINOS_HEADER_OF_${package})
  if(NOT TRILINOS_HEADER_OF_${package})
    list(APPEND missing_packages ${package})
  endif()
endforeach()
# Every Trilinos has Teuchos. Without it, the headers are just in a place that only the compiler knows.
if(missing_packages AND TRILINOS_HEADER_OF_Teuchos)
  list(JOIN missing_packages ", " missing_packages)
  message(FATAL_ERROR "The Trilinos of the deal.II in ${DEAL_II_PATH} lacks ${missing_packages}. "
    "Build deal.II on a Trilinos with Epetra, ML and Amesos.")
endif()
