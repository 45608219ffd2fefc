# The helpers of the script 'run', which builds them when it needs them.

add_executable(kernel_benchmark EXCLUDE_FROM_ALL kernel.cc)
embrittle_use_deal_ii(kernel_benchmark)
embrittle_set_options(kernel_benchmark)
target_link_libraries(kernel_benchmark embrittle)

add_library(count_collectives MODULE EXCLUDE_FROM_ALL count_collectives.cc)
target_link_libraries(count_collectives PRIVATE embrittle)
