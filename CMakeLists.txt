cmake_minimum_required(VERSION 3.18)

set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug to use deal.II's Debug library")
include(cmake/find_deal_ii.cmake)

project(embrittle VERSION 0.1.0 LANGUAGES C CXX)

option(EMBRITTLE_NATIVE "Use all vector instructions of the processor that compiles" ON)
option(EMBRITTLE_TESTS "Build the tests" OFF)
option(EMBRITTLE_WERROR "Treat compiler warnings as errors" OFF)

include(GNUInstallDirs)
include(cmake/check_trilinos.cmake)
include(cmake/targets.cmake)
find_package(ICU REQUIRED COMPONENTS i18n uc)
find_package(nlohmann_json 3.9 REQUIRED)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS source/*/*.cc)
add_library(embrittle SHARED ${library_sources})
embrittle_use_deal_ii(embrittle)
# deal.II links by the plain signature, which would pass these on to every plugin.
set_property(TARGET embrittle APPEND PROPERTY
  LINK_LIBRARIES ICU::i18n ICU::uc nlohmann_json::nlohmann_json)
embrittle_set_options(embrittle)
embrittle_group_sources(embrittle)
target_include_directories(embrittle
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE source)
target_precompile_headers(embrittle PRIVATE source/precompiled.h)
set_property(SOURCE source/base/version.cc PROPERTY COMPILE_DEFINITIONS
  EMBRITTLE_VERSION="${PROJECT_VERSION}")
set_property(SOURCE source/base/version.cc PROPERTY SKIP_PRECOMPILE_HEADERS ON)
# These write tensors entry by entry, and a vector load of fresh entries stalls the processor.
file(GLOB pointwise_sources source/materials/damaged_solid.cc source/fracture/*_split.cc)
if(NOT EMBRITTLE_FILES_PER_UNIT EQUAL 0)
  set_property(SOURCE ${pointwise_sources} PROPERTY COMPILE_OPTIONS -fno-tree-vectorize)
endif()

add_executable(embrittle_program source/main.cc source/huge_pages.cc)
set_target_properties(embrittle_program PROPERTIES OUTPUT_NAME embrittle)
target_link_libraries(embrittle_program PRIVATE embrittle)
embrittle_set_options(embrittle_program)

include(cmake/install.cmake)
add_subdirectory(benchmarks/speed)

if(EMBRITTLE_TESTS)
  enable_testing()
  # Not built here, as the tests build them against an installation; this is for the linter.
  file(GLOB example_sources examples/*/*.cc)
  add_library(examples OBJECT EXCLUDE_FROM_ALL ${example_sources})
  target_link_libraries(examples PRIVATE embrittle)
  add_subdirectory(tests)
endif()
