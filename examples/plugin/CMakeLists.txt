cmake_minimum_required(VERSION 3.18)
project(my_plugin LANGUAGES C CXX)

find_package(embrittle REQUIRED)
add_library(my_plugin MODULE my_plugin.cc)
target_link_libraries(my_plugin PRIVATE embrittle::embrittle)
