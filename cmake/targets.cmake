# Compiler settings that the library, the program and the tests share.

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native compiler_knows_native)

find_program(CCACHE ccache)
if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER
    ${CMAKE_COMMAND} -E env CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_DEPEND=1
    CCACHE_INODECACHE=1 ${CCACHE})
endif()

function(embrittle_use_deal_ii target)
  deal_ii_setup_target(${target})
  # Whoever links the library compiles against deal.II too.
  foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS)
    get_target_property(value ${target} ${property})
    if(value)
      set_property(TARGET ${target} APPEND PROPERTY INTERFACE_${property} ${value})
    endif()
  endforeach()
  get_target_property(directories ${target} INCLUDE_DIRECTORIES)
  if(directories)
    set_property(TARGET ${target} APPEND PROPERTY
      INTERFACE_SYSTEM_INCLUDE_DIRECTORIES ${directories})
  endif()
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_options(${target} INTERFACE -Wno-missing-braces)
endfunction()

# deal.II's headers cost every translation unit seconds, even precompiled, so the files of a folder
# are compiled a few at a time.
set(EMBRITTLE_FILES_PER_UNIT 4 CACHE STRING
  "How many source files of a folder to compile together, or 0 for all of a target")
function(embrittle_group_sources target)
  if(EMBRITTLE_FILES_PER_UNIT EQUAL 0)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    if(NOT DEFINED count_${folder})
      set(count_${folder} 0)
    endif()
    math(EXPR part "${count_${folder}} / ${EMBRITTLE_FILES_PER_UNIT}")
    math(EXPR count_${folder} "${count_${folder}} + 1")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder}_${part})
  endforeach()
endfunction()

function(embrittle_set_options target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-psabi -Wno-missing-braces -fopenmp-simd
    $<$<CONFIG:Release>:-O3 -g0 -fno-math-errno>)
  # Without inlining, the kernels are too slow to get to where a fault is.
  target_compile_options(${target} PRIVATE
    "$<$<CONFIG:Debug>:SHELL:-O2 -g1 -D_GLIBCXX_ASSERTIONS>")
  if(EMBRITTLE_NATIVE AND compiler_knows_native)
    target_compile_options(${target} PRIVATE -march=native)
  endif()
  if(EMBRITTLE_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()
