find_package(GTest REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(unit_tests ${unit_sources})
embrittle_use_deal_ii(unit_tests)
embrittle_set_options(unit_tests)
target_compile_options(unit_tests PRIVATE -O1)
target_include_directories(unit_tests PRIVATE ../source)
target_link_libraries(unit_tests embrittle GTest::gtest)
set(EMBRITTLE_FILES_PER_UNIT 0)
embrittle_group_sources(unit_tests)

foreach(plugin doors faults overrides signals)
  add_library(${plugin} MODULE plugins/${plugin}.cc)
  target_link_libraries(${plugin} PRIVATE embrittle)
endforeach()

set(EMBRITTLE_TEST_PYTHON python3 CACHE STRING "A Python with pytest and what scripts/plot needs")
# Open MPI's ofi transport sleeps for a second at the end of each run.
set(test_environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_btl=^tcp,ofi,uct,openib OMPI_MCA_pml=ob1
  OMPI_MCA_ess_singleton_isolated=1 OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1
  EMBRITTLE_BUILD=${PROJECT_BINARY_DIR})

add_test(NAME unit COMMAND unit_tests)
add_test(NAME unit_on_three_ranks COMMAND mpirun -np 3 $<TARGET_FILE:unit_tests>
  --gtest_filter=Manufactured*:Transfer*:Fields*:FiniteStrains*)
set(test_names unit unit_on_three_ranks)

file(GLOB case_tests CONFIGURE_DEPENDS cases/test_*.py)
foreach(file ${case_tests})
  get_filename_component(name ${file} NAME_WE)
  string(REGEX REPLACE "^test_" "" name ${name})
  add_test(NAME ${name} COMMAND ${EMBRITTLE_TEST_PYTHON} -m pytest -q -p no:cacheprovider ${file})
  list(APPEND test_names ${name})
endforeach()
# A group's time includes its waits for cores. The harness has a shorter limit for each run.
set_tests_properties(${test_names} PROPERTIES ENVIRONMENT "${test_environment}" TIMEOUT 7200)
# The others take turns on the cores, run by run. These send signals to runs that are under way.
set_tests_properties(unit_on_three_ranks restart PROPERTIES RUN_SERIAL ON)
