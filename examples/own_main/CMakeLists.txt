cmake_minimum_required(VERSION 3.18)
project(irradiated LANGUAGES C CXX)

find_package(embrittle REQUIRED)
add_executable(irradiated irradiated.cc)
target_link_libraries(irradiated PRIVATE embrittle::embrittle)
