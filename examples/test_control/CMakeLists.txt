cmake_minimum_required(VERSION 3.18)
project(test_control LANGUAGES C CXX)

find_package(embrittle REQUIRED)
add_library(test_control MODULE force_increments.cc iteration_budget.cc secant_load.cc)
target_link_libraries(test_control PRIVATE embrittle::embrittle)
