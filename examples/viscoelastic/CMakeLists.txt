cmake_minimum_required(VERSION 3.18)
project(viscoelastic LANGUAGES C CXX)

find_package(embrittle REQUIRED)
add_library(viscoelastic MODULE viscoelastic.cc)
target_link_libraries(viscoelastic PRIVATE embrittle::embrittle)
