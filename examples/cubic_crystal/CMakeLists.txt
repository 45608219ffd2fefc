cmake_minimum_required(VERSION 3.18)
project(cubic_crystal LANGUAGES C CXX)

find_package(embrittle REQUIRED)
add_library(cubic_crystal MODULE cubic_crystal.cc)
target_link_libraries(cubic_crystal PRIVATE embrittle::embrittle)
