cmake_minimum_required(VERSION 3.18)
project(oxygen LANGUAGES C CXX)

find_package(embrittle REQUIRED)
add_library(oxygen MODULE oxygen.cc)
target_link_libraries(oxygen PRIVATE embrittle::embrittle)
